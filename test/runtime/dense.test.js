import { expect, test } from 'vitest';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { DENSE_NAMES } from '../../src/schedule/names.ts';
import { describeRuntime } from '../helpers/mpi.js';
import { costContextOf, DENSE_ALGORITHMS, denseSets, planWith, randomCases } from '../helpers/schedules.js';

describeRuntime('dense schedules', (run) => {
  test.each([7, 8])(
    "equal the library's own result by every algorithm, on %d ranks and random placements",
    async (ranks) => {
      const { cases, file } = randomCases(ranks, DENSE_ALGORITHMS, denseSets, DENSE_NAMES);
      const plan = planWith(
        ranks,
        cases.flatMap(({ sets }) => sets),
        'relay',
      );
      const { summary } = await run('dense', ranks, {
        args: [file],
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
