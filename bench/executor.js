// The executor beside the library's own call, between two real ranks: by messages, and by puts.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildRuntime, compile, MPIS, mpiexec } from './lib/mpi.js';
import { SPLACE, scratch, table, timed, writeScratch } from './lib/tools.js';

const LAUNCHES = 3;
const FIGURES = ['Library', 'Executor', 'Ratio', 'Range'];
const CALLS = [
  ['neighbor-alltoall', 'direct', 2],
  ['neighbor-alltoall', 'direct', 26],
  ['neighbor-alltoallv', 'direct', 2],
  ['alltoall', 'linear'],
  ['allgather', 'recursive-doubling'],
  ['allreduce', 'recursive-doubling'],
];
const PUTS = [
  [2, 8],
  [26, 8],
  [26, 1024],
  [2, 65_536],
];

/** A profile of two ranks that so many edges join each way. */
function graphOf(edges) {
  const vertex = (rank) =>
    `rank ${rank} -\nvertex 1 ${rank} ${rank} ${edges} ${edges}${` ${1 - rank}`.repeat(2 * edges)}`;
  const topology = ['topology 1 distributed 2 0', 'exchange 1 alltoall host 4 8 1'];
  return writeScratch('two.profile', ['splace-profile 1', 'ranks 2', vertex(0), ...topology, vertex(1), 'end']);
}

/** The launch with the median ratio, since the latency itself differs severalfold between launches on a virtual machine. */
function measure(mpi, command, algorithm, edges) {
  const job = ['-w', timed(['hostname']).stdout, '-n', '2', '--pattern', edges ? graphOf(edges) : 'ring'];
  timed([...SPLACE, 'plan', ...job, '--algorithm', algorithm, '--nonblocking', 'relay', '--runtime-plan', 'two']);
  const launches = Array.from({ length: LAUNCHES }, () => {
    rmSync(join(scratch, 'summary'), { force: true });
    const [library, executor] = mpiexec(mpi, 2, command, { SPLACE_RUNTIME_PLAN: 'two', SPLACE_SUMMARY: 'summary' });
    if (!readFileSync(join(scratch, 'summary'), 'utf8').includes(`\t${algorithm}\n`))
      throw new Error(`${algorithm} did not run`);
    return { library, executor, ratio: executor / library };
  }).sort((a, b) => a.ratio - b.ratio);
  const { library, executor, ratio } = launches[LAUNCHES >> 1];
  const range = `${launches[0].ratio.toFixed(2)} to ${launches.at(-1).ratio.toFixed(2)}`;
  return [library.toFixed(0), executor.toFixed(0), ratio, range];
}

const preloads = new Map(MPIS.map((mpi) => [mpi, ['env', `LD_PRELOAD=${buildRuntime(`mpicc.${mpi}`)}`]]));

const overhead = table('Nanoseconds for a call with blocks of 8 bytes', 'MPI', 'Call', 'Edges', ...FIGURES);
for (const [mpi, preload] of preloads) {
  const command = [...preload, compile(`mpicc.${mpi}`, 'overhead')];
  for (const [call, algorithm, edges = 0] of CALLS)
    overhead(mpi, call, `${edges || ''}`, ...measure(mpi, [...command, call, `${edges}`], algorithm, edges));
}

const puts = table('Nanoseconds for a persistent exchange by puts', 'MPI', 'Edges', 'Bytes', ...FIGURES);
for (const [mpi, preload] of preloads) {
  const command = [...preload, compile(`mpicc.${mpi}`, 'puts')];
  for (const [edges, bytes] of PUTS)
    puts(mpi, `${edges}`, `${bytes}`, ...measure(mpi, [...command, `${edges}`, `${bytes}`], 'one-sided', edges));
}
