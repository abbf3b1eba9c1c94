// Real MPI programs, timed in SimGrid on the routes of the tapered fabric.
import { resolve } from 'node:path';
import { createJob, described, placeWithSplace } from './lib/jobs.js';
import { block, scotch } from './lib/peers.js';
import { writePlatform } from './lib/platform.js';
import { table, timed, writeScratch } from './lib/tools.js';

const EXCHANGES = {
  'halo, 256 KiB': { pattern: 'stencil:16x16x16,periodic', args: ['halo', '16', `${256 * 1024}`] },
  'column all-to-all, 64 KiB': { pattern: 'alltoall:64x64,along=0', args: ['columns', '64', `${64 * 1024}`] },
};
const MODEL = [
  'smpi/simulate-computation:no',
  'network/model:CM02',
  'network/crosstraffic:0',
  'smpi/alltoall:pair',
  'smpi/barrier:ompi_recursivedoubling',
  'smpi/shared-malloc-blocksize:67108864',
];

timed(['smpicc', '-O2', '-Wall', '-Wextra', '-Werror', resolve('bench/programs/exchange.c'), '-o', 'exchange']);

function simulate(platform, placement, args) {
  const where = ['-np', `${placement.length}`, '-platform', platform, '-hostfile', writeScratch('ranks', placement)];
  return Number(
    timed([
      'smpirun',
      ...where,
      ...MODEL.map((setting) => `--cfg=${setting}`),
      '--log=root.thres:warning',
      './exchange',
      ...args,
    ]).stdout,
  );
}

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
