import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadProfile } from '../../src/pattern/profile/read.ts';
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

  /** The numbers of the calls that the library ran. The program itself fails if a call runs twice, or not at all. */
  const contest = async (args, verdicts) => {
    const result = await run('contest', 4, { args, plan: planWith(4, unforced, 'direct', verdicts) });
    return { ...result, byLibrary: (result.stdout.match(/\d+/g) ?? []).map(Number) };
  };

  test.each([
    ['library', true, /^30 MPI_Gather ran the schedule rack$/m],
    ['schedule', false, /^30 MPI_Gather was left to the library: the library was timed to be quicker$/m],
  ])(
    'take turns with the library, and all ranks drop a slow %s, also in a later run',
    async (slow, scheduleWins, all) => {
      const { byLibrary, summary, verdicts, profile } = await contest([slow]);
      const { collectives, times } = loadProfile(profile);
      expect(collectives.filter(({ operation }) => operation === 'gather')).toMatchObject([{ calls: 30, bytes: 120 }]);
      expect(times.byKind.gather).toBeGreaterThan(0);
      expect(verdicts).toMatchObject([{ collective: 'gather', algorithm: 'rack', sizeClass: 3, scheduleWins }]);
      expect(byLibrary.slice(0, 2)).toEqual([9, 11]);
      expect(byLibrary.includes(30)).toBe(!scheduleWins);
      expect(summary).toContain(`${30 - byLibrary.length} MPI_Gather ran the schedule rack\n`);
      const later = await contest(['none'], verdicts);
      expect(later.summary).toMatch(all);
      expect(later.byLibrary).toHaveLength(scheduleWins ? 0 : 30);
    },
  );

  test('serve every call of a kind that comes only a few times', async () => {
    expect(await contest(['none', '8'])).toMatchObject({ byLibrary: [], verdicts: [] });
  });

  test('are compared with the library only on calls of one size', async () => {
    expect((await contest(['none', '13', 'varying'])).byLibrary).toEqual([10, 13]);
  });
});
