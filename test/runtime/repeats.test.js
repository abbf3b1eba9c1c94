import { expect, test } from 'vitest';
import { describeRuntime } from '../helpers/mpi.js';
import {
  costContextOf,
  denseSets,
  inBlocks,
  planWith,
  reductionSets,
  setsFor,
  stencilGraph,
} from '../helpers/schedules.js';

const CONTEXT = costContextOf(inBlocks(4, 2));
const SETS = [
  ...denseSets(CONTEXT, 'ring'),
  ...denseSets(CONTEXT, 'binomial'),
  ...reductionSets(CONTEXT, 'recursive-doubling'),
  ...setsFor(await stencilGraph('4,periodic'), CONTEXT, 'direct'),
];

describeRuntime('a call that comes again', (run) => {
  test('follows each change of buffer, count, type, root, operation or list, and is counted each time', async () => {
    const { summary } = await run('repeats', 4, { plan: planWith(4, SETS) });
    expect(summary.split('\n')).toEqual(
      expect.arrayContaining([
        '48 MPI_Allgather ran the schedule ring',
        '32 MPI_Bcast ran the schedule binomial',
        '16 MPI_Allreduce ran the schedule recursive-doubling',
        '36 MPI_Neighbor_alltoallv ran the schedule direct',
      ]),
    );
  });
});
