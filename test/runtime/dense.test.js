import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DENSE_NAMES } from '../../src/schedule/names.ts';
import { inverse, range, sum } from '../../src/support/arrays.ts';
import { Random } from '../../src/support/random.ts';
import { fileOf } from '../helpers/index.js';
import { describeRuntime } from '../helpers/mpi.js';
import { costContextOf, DENSE_ALGORITHMS, denseSets, planWith } from '../helpers/schedules.js';

describeRuntime('dense schedules', (run) => {
  test.each([7, 8])(
    "equal the library's own result by every algorithm, on %d ranks and random placements",
    async (ranks) => {
      const random = new Random(ranks);
      // Each algorithm has its own order of the processes, so that one job tries them all.
      const order = fc.noBias(fc.shuffledSubarray([...range(ranks)], { minLength: ranks }));
      const [orders] = fc.sample(fc.uniqueArray(order, { minLength: DENSE_ALGORITHMS.length, selector: String }), 1);
      const cases = DENSE_ALGORITHMS.map((algorithm, index) => {
        const members = orders[index];
        const sets = denseSets(costContextOf(members.map(() => [0, 1, 4, 8][random.below(4)])), algorithm, [
          ...members,
        ]);
        const names = [...new Set(sets.map(({ collective }) => collective))];
        return {
          algorithm,
          sets,
          names,
          line: `${sum(names.map((name) => 2 ** DENSE_NAMES.indexOf(name)))} ${inverse(members).join(' ')}`,
        };
      });
      const plan = planWith(
        ranks,
        cases.flatMap(({ sets }) => sets),
        'relay',
      );
      const { summary } = await run('dense', ranks, {
        args: [fileOf('cases', cases.map(({ line }) => line).join('\n'))],
        plan,
        // Open MPI 4.1's tuned allgatherv hangs when ranks use different types, since they then pick different algorithms.
        env: { OMPI_MCA_coll: '^tuned' },
      });
      expect(summary).not.toMatch(/library/);
      for (const { algorithm, names } of cases)
        for (const name of names) expect(summary).toContain(`MPI_I${name} ran the schedule ${algorithm}\n`);
    },
  );

  const unforced = denseSets(costContextOf([0, 0, 1, 1]), 'rack').map((set) => ({ ...set, isForced: false }));

  test.each([
    ['library', true, /^7 MPI_Gather ran the schedule rack$/m],
    ['schedule', false, /^7 MPI_Gather was left to the library: the library was timed to be quicker$/m],
  ])(
    'are timed on the first calls, and all ranks drop a slow %s, also in a later run',
    async (slow, scheduleWins, rest) => {
      const { summary, verdicts } = await run('contest', 4, { args: [slow], plan: planWith(4, unforced) });
      expect(summary).toMatch(rest);
      expect(verdicts).toMatchObject([{ collective: 'gather', algorithm: 'rack', sizeClass: 3, scheduleWins }]);
      const later = await run('contest', 4, {
        args: ['none'],
        plan: planWith(4, unforced, 'direct', verdicts),
      });
      expect(later.summary.replace(/^10 /m, '7 ')).toMatch(rest);
      expect(later.summary).not.toMatch(/time both/);
    },
  );
});
