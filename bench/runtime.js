// What recording costs, on real MPI libraries.
import { buildRuntime, compile, MPIS, mpiexec } from './lib/mpi.js';
import { table } from './lib/tools.js';

const RECORDING = { SPLACE_PROFILE: 'bench.profile', SPLACE_SUMMARY: 'bench.summary' };

const latency = table('Nanoseconds for one way of an 8-byte ping-pong', 'MPI', 'Plain', 'Recorded', 'Ratio');
for (const mpi of MPIS) {
  const command = ['env', `LD_PRELOAD=${buildRuntime(`mpicc.${mpi}`)}`, compile(`mpicc.${mpi}`, 'ping-pong')];
  const [plain, recorded] = mpiexec(mpi, 2, command, RECORDING);
  latency(mpi, (plain / 2).toFixed(0), (recorded / 2).toFixed(0), (recorded / plain).toFixed(3));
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
