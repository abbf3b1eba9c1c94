import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/plan/make-plan.ts';
import { boundOfDraft } from '../../src/schedule/choose/bounds.ts';
import { Choosers } from '../../src/schedule/choose/choosers.ts';
import { predictSeconds } from '../../src/schedule/choose/cost.ts';
import { ScheduleChooser } from '../../src/schedule/choose/schedule-chooser.ts';
import { jobsOf } from '../../src/schedule/jobs.ts';
import { fileOf } from '../helpers/index.js';
import { costContextOf, inBlocks, stencilGraph } from '../helpers/schedules.js';

test('no schedule is predicted to beat its bound', async () => {
  const graph = await stencilGraph('3x4,points=9,periodic');
  const nodes = fc.array(fc.nat(5), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(nodes, fc.constantFrom(8, 4096, 2 ** 22), (nodeOf, bytes) => {
      for (const job of jobsOf([{ graph: () => graph }], costContextOf(nodeOf))) {
        const chooser = new ScheduleChooser(job);
        const { task } = chooser;
        for (const algorithm of task.candidates(false)) {
          const least = predictSeconds([boundOfDraft(task.draft(algorithm), task.collective, task.context)], bytes);
          expect(least).toBeGreaterThan(0);
          expect(least, `${job.name} ${algorithm}`).toBeLessThanOrEqual(
            chooser.price(algorithm).seconds(bytes, true) * (1 + 1e-9),
          );
        }
      }
    }),
    { numRuns: 6 },
  );
});

test('communicators share a schedule only if their ranks share nodes alike', () => {
  const teams = [
    [0, 1, 2, 3],
    [4, 5, 6, 7],
    [0, 2, 1, 3],
  ];
  const collectives = () => teams.map((members) => ({ name: 'alltoall', members, bytes: 8 }));
  const choosers = new Choosers();
  const [first, alike, other] = jobsOf([{ collectives }], costContextOf([0, 0, 4, 4, 1, 1, 5, 5]), ['alltoall']).map(
    (job) => choosers.of(job).price('linear'),
  );
  expect([alike === first, other === first]).toEqual([true, false]);
});

describe('a job of over 1024 ranks', () => {
  const hosts = inBlocks(65, 1).map((node) => `n${node}`);
  const planFor = (pattern, schedules) =>
    makePlan({ hosts, ranksPerNode: 16, patterns: [pattern], mapper: 'block', mpi: 'mpich', schedules });
  const algorithmsOf = ({ schedules = [] }) =>
    schedules.map(({ collective, variants }) => [collective, ...variants.map(({ algorithm }) => algorithm)].join(' '));
  const stencil = (bytes) =>
    planFor(`stencil:13x8x10,points=27,periodic,bytes=${bytes}`, { called: ['neighbor-alltoall'] });

  test('gets a schedule for short blocks, and none for long ones, which it is told', async () => {
    expect(algorithmsOf(await stencil(8))).toEqual(['neighbor-alltoall torus']);
    const long = await stencil('1M');
    expect([algorithmsOf(long), long.notes.at(-1)]).toEqual([[], expect.stringContaining('only for the bytes=')]);
  });

  test('gets schedules only for the calls that matter in its profile', async () => {
    const profileWith = (gathers) =>
      fileOf(
        'profile',
        [
          'splace-profile 1\nranks 1040\nrank 0 n0\ncommunicator 1 0 1040 1',
          `collective 1 gather host 0 4 ${8 * gathers} ${gathers}`,
          `collective 1 bcast host 0 21 ${2 ** 20 * 100} 100`,
          ...inBlocks(1039, 1).map((rank) => `rank ${rank + 1} n${(rank + 1) >> 4}`),
          'end\n',
        ].join('\n'),
      );
    const scheduled = async (gathers) =>
      (await planFor(profileWith(gathers), { called: [] })).schedules?.map(({ collective }) => collective) ?? [];
    expect(await scheduled(1e6)).toContain('gather');
    expect(await scheduled(1)).not.toContain('gather');
  });

  test('still gets an algorithm that is named, on every communicator', async () => {
    const plan = await planFor('alltoall:65x16,along=1', { called: ['alltoall'], algorithms: ['pairwise'] });
    expect(algorithmsOf(plan)).toEqual(new Array(65).fill('alltoall pairwise'));
  });
});
