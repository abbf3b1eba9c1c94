import { expect, test } from 'vitest';
import { compile } from '../helpers/index.js';
import { describeRuntime } from '../helpers/mpi.js';
import { costContextOf, denseSets, inBlocks, planWith, reductionSets } from '../helpers/schedules.js';

const CONTEXT = costContextOf(inBlocks(4, 2));
const SETS = [
  ...denseSets(CONTEXT, 'bruck'),
  ...denseSets(CONTEXT, 'binomial'),
  ...reductionSets(CONTEXT, 'recursive-doubling'),
];
const LACKED = 'was left to the library: libsplace ran out of memory';
const [ENOUGH, SCARCE] = [2 ** 30, 300_000];

describeRuntime('a schedule that lacks memory', (run) => {
  const hungry = (scene, largest) =>
    run('hungry', 4, {
      args: [scene],
      plan: planWith(4, SETS, 'relay'),
      env: { LARGEST: largest.join(' ') },
      preload: [compile('cc', 'no-memory.so', '-shared', '-fPIC', 'test/programs/runtime/no-memory.c', '-ldl')],
    });

  test('in one rank leaves the call to the library in all, which vote only on a call larger than any before', async () => {
    const { stdout, summary } = await hungry('agreed', [ENOUGH, ENOUGH, SCARCE, ENOUGH]);
    expect(stdout).toBe('0001001001');
    expect(summary.replaceAll('MPIX', 'MPI').split('\n')).toEqual(
      expect.arrayContaining([
        '8 MPI_Alltoall ran the schedule bruck',
        `2 MPI_Alltoall ${LACKED}`,
        '1 MPI_Allreduce ran the schedule recursive-doubling',
        `1 MPI_Allreduce ${LACKED}`,
        `1 MPI_Bcast ${LACKED}`,
        '1 MPI_Alltoall_init ran the schedule bruck',
        `1 MPI_Alltoall_init ${LACKED}`,
      ]),
    );
  });

  test("gives MPI_ERR_NO_MEM through the program's handler where the ranks cannot vote, and later calls work", async () => {
    const { summary } = await hungry('alone', [SCARCE, SCARCE, SCARCE, SCARCE]);
    expect(summary).toContain('1 MPI_Alltoall ran the schedule bruck\n');
    expect(summary).toContain(`1 MPI_Alltoall ${LACKED}\n`);
  });
});
