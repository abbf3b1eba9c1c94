// What recording costs, on real MPI libraries.
import { buildRuntime, compile, MPIS, mpiexec } from './lib/mpi.js';
import { table } from './lib/tools.js';

const RECORDING = { SPLACE_PROFILE: 'bench.profile', SPLACE_SUMMARY: 'bench.summary' };

const FORMS = ['blocking', 'nonblocking', 'threaded', 'allreduce'];
const LAUNCHES = 5;

const latency = table(
  'Nanoseconds for one way of an 8-byte ping-pong: the launch with the median ratio, and the range of ratios',
  ...['MPI', 'Calls', 'Plain', 'Recorded', 'Ratio', 'Range'],
);
for (const mpi of MPIS) {
  const command = ['env', `LD_PRELOAD=${buildRuntime(`mpicc.${mpi}`)}`, compile(`mpicc.${mpi}`, 'ping-pong')];
  for (const form of FORMS) {
    // The latency itself differs severalfold between launches on a virtual machine.
    const launches = Array.from({ length: LAUNCHES }, () => mpiexec(mpi, 2, [...command, form], RECORDING))
      .map(([plain, recorded]) => ({ plain, recorded, ratio: recorded / plain }))
      .sort((a, b) => a.ratio - b.ratio);
    const { plain, recorded, ratio } = launches[LAUNCHES >> 1];
    const range = `${launches[0].ratio.toFixed(2)} to ${launches.at(-1).ratio.toFixed(2)}`;
    latency(mpi, form, (plain / 2).toFixed(0), (recorded / 2).toFixed(0), ratio, range);
  }
}

const PEERS = [2, 6, 26];
const memory = table(
  "Bytes of libsplace's heap in rank 0, at most",
  'Ranks',
  ...PEERS.map((peers) => `${peers} peers`),
);
const program = compile(
  'mpicc.openmpi',
  'memory',
  buildRuntime('mpicc.openmpi', '--static'),
  '-Wl,--wrap=calloc,--wrap=realloc,--wrap=free',
);
for (const ranks of [8, 32, 128]) {
  memory(
    `${ranks}`,
    ...PEERS.map((peers) => (peers < ranks ? `${mpiexec('openmpi', ranks, [program, `${peers}`], RECORDING)}` : '')),
  );
}
