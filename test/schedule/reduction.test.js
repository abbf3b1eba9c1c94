import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/plan/make-plan.ts';
import { planSchedules } from '../../src/plan/schedules.ts';
import { taskOf } from '../../src/schedule/choose/candidates.ts';
import { countMessages } from '../../src/schedule/choose/message-counts.ts';
import { check } from '../../src/schedule/form/check.ts';
import { lowerReduction } from '../../src/schedule/form/lower-reduction.ts';
import { ReductionDraft } from '../../src/schedule/form/reduction-draft.ts';
import { COMBINE, SEND } from '../../src/schedule/form/schedule.ts';
import { REDUCTION_NAMES } from '../../src/schedule/names.ts';
import { REDUCTION_METHODS } from '../../src/schedule/reduction/methods.ts';
import { reductionOf } from '../../src/schedule/reduction/reduction.ts';
import { sum } from '../../src/support/arrays.ts';
import { silence } from '../../src/support/notices.ts';
import { HOSTS, profileFile, ranksFrom, taperedFabric } from '../helpers/profiles.js';
import { costContextOf, inBlocks, REDUCTION_ALGORITHMS, sendsOf } from '../helpers/schedules.js';

const taskFor = (name, nodes, root = 0) =>
  taskOf(REDUCTION_METHODS, reductionOf(name, nodes.length, root), costContextOf(nodes));
const namesFor = (algorithm) => REDUCTION_NAMES.filter((name) => taskFor(name, [0]).serves(algorithm));
const countsOf = (name, algorithm, nodes) =>
  countMessages(taskFor(name, nodes).build(algorithm), costContextOf(nodes).layout);
const anyNodes = fc.array(fc.nat(11), { minLength: 1, maxLength: 24, size: 'max' });

test.each(REDUCTION_ALGORITHMS)('%s passes the checker for any root, number of ranks and placement', (algorithm) => {
  fc.assert(
    fc.property(fc.constantFrom(...namesFor(algorithm)), anyNodes, fc.nat(), (name, nodes, pick) => {
      const checked = taskFor(name, nodes, name === 'reduce' ? pick % nodes.length : 0).build(algorithm);
      expect(sendsOf(checked).length).toBeGreaterThanOrEqual(nodes.length - 1);
    }),
  );
});

test.each(['recursive-doubling,in-order', 'multiplying,k=5,in-order', 'rabenseifner,in-order', 'binomial', 'linear'])(
  '%s keeps the order of the ranks wherever they run, and whichever is the root',
  (algorithm) => {
    fc.assert(
      fc.property(fc.constantFrom(...namesFor(algorithm)), anyNodes, fc.nat(), (name, nodes, pick) => {
        expect(taskFor(name, nodes, name === 'reduce' ? pick % nodes.length : 0).build(algorithm).keepsOrder).toBe(
          true,
        );
      }),
    );
  },
);

test('the forms that follow the nodes keep the order of ranks in blocks, but not of ranks that were dealt out', () => {
  const keeps = (algorithm, nodes) => taskFor('allreduce', nodes).build(algorithm).keepsOrder;
  for (const algorithm of ['hierarchical', 'rack,k=3', 'rabenseifner,leaders']) {
    expect(keeps(algorithm, inBlocks(27, 3))).toBe(true);
    expect(keeps(algorithm, [0, 1, 0, 1])).toBe(false);
  }
  expect(keeps('ring', inBlocks(4, 1))).toBe(false);
});

test.each(['ring', 'rabenseifner', 'lanes'])('in %s each of p ranks sends 2(p - 1)/p vectors', (algorithm) => {
  const sends = sendsOf(taskFor('allreduce', inBlocks(16, 4)).build(algorithm));
  expect(sum(sends.filter(({ source }) => source === 5).map(({ blocks }) => blocks))).toBe(2 * (15 / 16));
});

describe('on 16 nodes that are dealt out over four leaves', () => {
  const dealt = inBlocks(32, 2).map((node) => (node % 4) * 4 + (node >> 2));

  test('a ring in switch order leaves each leaf once, and one in rank order at every node', () => {
    const crossing = (algorithm) => countsOf('allreduce', algorithm, dealt).levels.fabric.blocks / (2 * (31 / 32));
    expect([crossing('ring'), crossing('ring,in-order')]).toEqual([4, 16]);
  });

  test('rack crosses between leaves 8 times, and recursive doubling in rank order 64 times', () => {
    const crossing = (algorithm) => countsOf('allreduce', algorithm, dealt).levels.fabric.messages;
    expect([crossing('rack'), crossing('recursive-doubling,in-order')]).toEqual([8, 64]);
  });
});

test('a name that an allgather shares builds no large reduction unless that is asked for', () => {
  const collectivesWith = (reductions) =>
    planSchedules(
      [],
      costContextOf(inBlocks(132, 4)),
      { algorithms: ['recursive-doubling'], reductions },
      silence,
    ).sets.map(({ collective }) => collective);
  expect([collectivesWith('library'), collectivesWith('reorder')]).toEqual([['allgather'], ['allgather', 'allreduce']]);
});

describe('the checker refuses a reduction', () => {
  const whole = [{ from: 0, to: 1 }];
  const lowered = (name, ranks, messages) => {
    const draft = new ReductionDraft(ranks);
    for (const [how, ...ends] of messages) draft[how](...ends, whole);
    const problem = reductionOf(name, ranks, 0);
    return [lowerReduction(draft, problem), problem];
  };

  test.each([
    ['that leaves a rank out', 'reduce', 3, [['contribute', 0, 1, 0]], 'the contribution of rank 2 is not counted'],
    [
      'that counts a rank twice',
      'reduce',
      4,
      [
        ['contribute', 0, 2, 1],
        ['contribute', 0, 2, 0],
        ['contribute', 1, 1, 0],
      ],
      'the contribution of rank 2 is counted twice',
    ],
    [
      'whose ranks would not get the same bits',
      'allreduce',
      2,
      [
        ['contributeInAnyOrder', 0, 0, 1],
        ['contributeInAnyOrder', 0, 1, 0],
      ],
      'rank 1 works its result out in another order than rank 0',
    ],
  ])('%s', (_, name, ranks, messages, fault) => {
    expect(() => check(...lowered(name, ranks, messages))).toThrow(fault);
  });

  const doubling = () => taskFor('allreduce', inBlocks(8, 1)).build('recursive-doubling');

  test('that combines into a place which a send may still be reading', () => {
    const { schedule, collective } = doubling();
    const { kind, segmentStart, place, stepStart } = schedule;
    const step = [...kind.keys()].filter((one) => one >= stepStart[7] && kind[one] === COMBINE)[1];
    expect(kind[step - 2]).toBe(SEND);
    place[segmentStart[step] + 2] = place[segmentStart[step] + 1];
    expect(() => check(schedule, collective)).toThrow(/rank 7 combines into a place that is also read/);
  });

  test('after any one change of a place that it uses', () => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(), (pick, shift) => {
        const { schedule, collective, rankOf } = doubling();
        const segment = pick % schedule.place.length;
        const places = 2 + schedule.scratchSlots[rankOf[schedule.segmentStart.findLastIndex((at) => at <= segment)]];
        schedule.place[segment] = (schedule.place[segment] + 1 + (shift % (places - 1))) % places;
        expect(() => check(schedule, collective)).toThrow(/rank \d/);
      }),
    );
  });
});

describe('auto, for a profile with a long allreduce', () => {
  const planFor = async (arithmetic, reductions, hosts = HOSTS) => {
    const calls = [['allreduce', 2 ** 20, 0, arithmetic]];
    const profile = profileFile(32, [{ members: ranksFrom(0, 32), calls }], { library: 'openmpi 4.1.4' });
    const fabric = await taperedFabric();
    return makePlan({ fabric, hosts, patterns: [profile], mapper: 'block', schedules: { reductions } });
  };
  const algorithmsIn = ({ schedules = [] }) => schedules.flatMap(({ ranges }) => ranges.map((one) => one.algorithm));

  test('plans nothing for floating point, and says what reordering would gain', async () => {
    const [kept, reordered] = [await planFor('rounded'), await planFor('rounded', 'reorder')];
    expect(kept.schedules).toBeUndefined();
    expect(kept.predicted.reordered).toBe(reordered.predicted.scheduled);
    const percent = Math.round(100 * (1 - reordered.predicted.scheduled / reordered.predicted.planned));
    expect(kept.notes.at(-1)).toContain(`--reductions reorder is predicted to take ${percent}% off`);
    expect(algorithmsIn(reordered)).toContain('ring');
    expect(reordered.notes.join()).not.toMatch(/reductions/);
  });

  test('takes a reduction of which an old profile says nothing for floating point', async () => {
    expect((await planFor(undefined)).schedules).toBeUndefined();
  });

  test('plans a schedule for integers without being asked', async () => {
    expect(algorithmsIn(await planFor('exact'))).toContain('ring');
  });

  test('takes no ring for an operation that does not commute', async () => {
    const chosen = algorithmsIn(await planFor('ordered', 'reorder'));
    expect(chosen).toContain('multiplying,leaders');
    expect(chosen.filter((name) => name === 'ring' || name === 'lanes')).toEqual([]);
  });

  test("leaves one node to the library's shared memory", async () => {
    expect((await planFor('exact', 'reorder', HOSTS.slice(0, 1))).schedules).toBeUndefined();
  });
});
