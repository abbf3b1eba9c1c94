// What schedules add to the planning of a large job whose program calls the collective.
import { resolve } from 'node:path';
import { writeLargeTree } from './lib/jobs.js';
import { medianSeconds, table, writeScratch } from './lib/tools.js';

const RANKS_ON_A_NODE = 128;

/** A made-up run: one collective in every row and column of a grid, a halo if asked, and a few small calls on the world. */
function writeProfile(operation, bytes, rows, columns, hasHalo) {
  const call = (name, what, size, calls) =>
    `collective ${name} ${what} host 0 ${size.toString(2).length} ${size * calls} ${calls}`;
  const line = (name, first, count, step) => [
    `communicator ${name} ${first} ${count} ${step}`,
    call(name, operation, bytes, 200),
  ];
  const ranks = rows * columns;
  const world = [`communicator 1 0 ${ranks} 1`, call(1, 'allreduce', 8, 5000), call(1, 'bcast', 4096, 10)];
  const sections = Array.from({ length: ranks }, (_, rank) => {
    const [row, column] = [Math.floor(rank / columns), rank % columns];
    const neighbours = [
      (rank + columns) % ranks,
      (rank + ranks - columns) % ranks,
      row * columns + ((column + 1) % columns),
      row * columns + ((column + columns - 1) % columns),
    ];
    return [
      `rank ${rank} n${Math.floor(rank / RANKS_ON_A_NODE)}`,
      ...(rank === 0 ? world : []),
      ...(column === 0 ? line(2 + row, rank, columns, 1) : []),
      ...(row === 0 ? line(2 + rows + column, rank, rows, columns) : []),
      ...(hasHalo ? neighbours.map((other) => `send host ${rank} ${other} 65536000 1000`) : []),
    ];
  });
  return writeScratch(`${operation}.profile`, ['splace-profile 1', `ranks ${ranks}`, ...sections.flat(), 'end']);
}

const stencil = (side) => `stencil:${side}x${side}x${side},points=27,periodic`;
const CASES = [
  ['all-to-alls in rows and columns', 8192, 'alltoall:64x128,along=0+1', ['alltoall']],
  ['a profile of the same', 8192, writeProfile('alltoall', 16384, 64, 128, false), []],
  ['a profile of a halo, and sums in rows and columns', 8192, writeProfile('allreduce', 65536, 64, 128, true), []],
  ['27-point neighbour all-to-all, 1 MiB', 4096, stencil(16), ['neighbor-alltoall']],
  ['27-point neighbour all-to-all, 1 MiB', 32768, stencil(32), ['neighbor-alltoall']],
  ['27-point neighbour allgather, 1 MiB', 4096, stencil(16), ['neighbor-allgather']],
  ['27-point neighbour allgather, 1 MiB', 32768, stencil(32), ['neighbor-allgather']],
];

const planner = writeScratch('plan.mjs', [
  `import { loadFabric, makePlan } from ${JSON.stringify(resolve('dist/index.js'))};`,
  `await makePlan({ ...JSON.parse(process.argv[2]), fabric: await loadFabric(${JSON.stringify(writeLargeTree())}) });`,
]);
const row = table('Seconds to plan', 'Job', 'Ranks', 'Without schedules', 'With them', 'Ratio');
for (const [name, ranks, pattern, called] of CASES) {
  const job = { ranks, ranksPerNode: RANKS_ON_A_NODE, patterns: [pattern], mpi: 'mpich', threads: 1 };
  const collectives = { schedules: { called, persistent: false }, tuning: { called } };
  const [without, within] = [job, { ...job, ...collectives }].map((request) =>
    medianSeconds(3, [process.execPath, planner, JSON.stringify(request)]),
  );
  row(name, `${ranks}`, without, within, within / without);
}
