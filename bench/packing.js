// Copy plans beside both libraries' MPI_Pack and a hand-written loop, on look-alikes of the DDTBench layouts.
import { readFileSync } from 'node:fs';
import { buildRuntime, compile, MPIS, mpiexec } from './lib/mpi.js';
import { geometricMean, table } from './lib/tools.js';

const NAMES = [...readFileSync('bench/programs/layouts.h', 'utf8').matchAll(/^ +LAYOUT\((\w+),/gm)].map(
  ([, name]) => name,
);

function measure(mpi, ranks) {
  const command = ['env', `LD_PRELOAD=${buildRuntime(`mpicc.${mpi}`)}`, compile(`mpicc.${mpi}`, 'packing', '-O3')];
  return mpiexec(mpi, ranks, command, { SPLACE_PACK: '1' });
}

const meansOf = (rows) => rows[0].map((_, column) => geometricMean(rows.map((cells) => cells[column])));

const runs = MPIS.map((mpi) => {
  const numbers = measure(mpi, 1);
  const direction = ([library, plan, loop, planBesideLoop]) => ({ library, plan, loop: loop / planBesideLoop });
  return NAMES.map(() => {
    const [bytes, compiling] = numbers.splice(0, 2);
    return { bytes, compiling, Packing: direction(numbers.splice(0, 4)), Unpacking: direction(numbers.splice(0, 4)) };
  });
});

for (const direction of ['Packing', 'Unpacking']) {
  const row = table(
    `${direction}: each way's time over the plan's, and the uses that repay compiling against the faster library`,
    ...['Layout', 'Bytes', 'Plan, ns', 'MPICH', 'Open MPI', 'Faster library', 'Loop', 'Uses to repay'],
  );
  const ratios = NAMES.map((name, index) => {
    const timings = runs.map((run) => ({ ...run[index], ...run[index][direction] }));
    const libraries = timings.map(({ library, plan }) => library / plan);
    const { bytes, compiling, library, plan } = timings[libraries.indexOf(Math.min(...libraries))];
    const cells = [...libraries, library / plan, geometricMean(timings.map(({ loop }) => loop))];
    const uses = library > plan ? `${Math.ceil(compiling / (library - plan))}` : 'never';
    row(name, `${bytes}`, plan.toFixed(0), ...cells, uses);
    return cells;
  });
  row('Geometric mean', '', '', ...meansOf(ratios), '');
}

const trips = MPIS.map((mpi) => measure(mpi, 2));
const gains = NAMES.map((_, index) => trips.map((numbers) => numbers[2 * index] / numbers[2 * index + 1]));
const row = table("A round trip on one node: the library's time over that with --pack", 'Layout', 'MPICH', 'Open MPI');
for (const [index, name] of NAMES.entries()) row(name, ...gains[index]);
row('Geometric mean', ...meansOf(gains));
