// Real MPI programs, timed in SimGrid on the routes of the tapered fabric.
import { createJob, described, placeWithSplace } from './lib/jobs.js';
import { compile } from './lib/mpi.js';
import { block, scotch } from './lib/peers.js';
import { writePlatform } from './lib/platform.js';
import { smpirun } from './lib/simgrid.js';
import { table } from './lib/tools.js';

const EXCHANGES = {
  'halo, 256 KiB': { pattern: 'stencil:16x16x16,periodic', args: ['halo', '16', `${256 * 1024}`] },
  'column all-to-all, 64 KiB': { pattern: 'alltoall:64x64,along=0', args: ['columns', '64', `${64 * 1024}`] },
};
const MODEL = ['smpi/alltoall:pair', 'smpi/barrier:ompi_recursivedoubling'];

const program = compile('smpicc', 'exchange');
const simulate = (platform, placement, args) => Number(smpirun(platform, placement, [program, ...args], MODEL));

const row = table(
  'Simulated microseconds for one exchange of 4096 ranks',
  'Exchange',
  'Ranks a node',
  'Block',
  'Scotch',
  'splace',
  'Block / splace',
  'Scotch / splace',
);
for (const perNode of [8, 32, 128]) {
  for (const [name, { pattern, args }] of Object.entries(EXCHANGES)) {
    const job = await createJob({ fabric: 'tapered', perNode, flows: described(pattern) });
    const platform = writePlatform(job);
    const times = [block, scotch, placeWithSplace].map((map) => simulate(platform, map(job).placement, args));
    row(name, `${perNode}`, ...times.map(String), times[0] / times[2], times[1] / times[2]);
  }
}
