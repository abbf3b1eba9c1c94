import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planSchedules } from '../../src/plan/schedules.ts';
import { taskOf } from '../../src/schedule/choose/candidates.ts';
import { check } from '../../src/schedule/form/check.ts';
import { Draft } from '../../src/schedule/form/draft.ts';
import { lower } from '../../src/schedule/form/lower.ts';
import { isDirect } from '../../src/schedule/form/schedule.ts';
import { exchangeOf } from '../../src/schedule/neighbourhood/exchange.ts';
import { NEIGHBOURHOOD_METHODS } from '../../src/schedule/neighbourhood/methods.ts';
import { largest } from '../../src/support/arrays.ts';
import { silence } from '../../src/support/notices.ts';
import { costContextOf, graphOf, inBlocks, sendsOf, stencilGraph } from '../helpers/schedules.js';

const star = (leaves) =>
  graphOf(
    leaves + 1,
    Array.from({ length: leaves }, (_, leaf) => [0, leaf + 1]),
  );
const contextOf = ({ ranks }) => costContextOf(inBlocks(ranks, 4));
const build = (graph, algorithm, isGather = false) =>
  taskOf(NEIGHBOURHOOD_METHODS, exchangeOf(graph, isGather), contextOf(graph)).build(algorithm);
const noticesOf = (checked) => sendsOf(checked).filter(({ blocks }) => blocks === 0);

describe('the checker, on a rank that puts to three others', () => {
  const exchange = exchangeOf(star(3), false);
  const attempt = (notify) => () => {
    const draft = new Draft(4);
    draft.isOneSided = true;
    for (const leaf of [1, 2, 3]) draft.send(0, 0, leaf, leaf - 1);
    notify((source, target, merged = []) => draft.notify(source, target, merged));
    check(lower(draft, exchange, new Int32Array(4)), exchange);
  };

  test.each([
    ['flat notices', (notify) => [1, 2, 3].map((leaf) => notify(leaf, 0))],
    ['a chain of them', (notify) => notify(1, 0, [notify(2, 1, [notify(3, 2)])])],
  ])('passes %s', (_, notify) => expect(attempt(notify)).not.toThrow());

  test.each([
    ['a missing notice', (notify) => [notify(1, 0), notify(2, 0)], /rank 0 may put before rank 3 is ready/],
    [
      'a merger that does not wait',
      (notify) => [notify(1, 0), notify(2, 0), notify(3, 2)],
      /rank 0 may put before rank 3 is ready/,
    ],
    [
      'a notice that could land on the one before it',
      (notify) => [notify(1, 0), notify(2, 0), notify(3, 0), notify(3, 1)],
      /rank 3 may put before rank 1 is ready/,
    ],
  ])('refuses %s', (_, notify, fault) => expect(attempt(notify)).toThrow(fault));
});

describe('one-sided', () => {
  test('passes the checker on random graphs, and has no relay where notices are flat', () => {
    const rank = fc.nat(11);
    const edges = fc.array(fc.tuple(rank, rank), { maxLength: 60, size: 'max' });
    fc.assert(
      fc.property(edges, fc.boolean(), fc.integer({ min: 1, max: 4 }), (list, isGather, degree) => {
        build(graphOf(12, list), `one-sided,degree=${degree}`, isGather);
        expect(isDirect(build(graphOf(12, list), 'one-sided,flat', isGather).schedule)).toBe(true);
      }),
    );
  });

  test('needs no notice where each edge has one that leads back', async () => {
    expect(noticesOf(build(await stencilGraph('4x4,points=9'), 'one-sided'))).toEqual([]);
  });

  test('merges 30 notices into 2, in 4 steps', () => {
    const notices = noticesOf(build(star(30), 'one-sided,degree=2'));
    expect(notices).toHaveLength(30);
    expect(notices.filter(({ target }) => target === 0)).toHaveLength(2);
    expect(largest(notices.map(({ depth }) => depth))).toBe(4);
  });

  test('refuses a degree for flat notices', () => {
    expect(() => build(star(3), 'one-sided,flat,degree=2')).toThrow(/flat notices have no degree/);
  });
});

describe('a plan', () => {
  const plan = (graph, request) =>
    planSchedules([{ graph: () => graph }], contextOf(graph), { called: ['neighbor-alltoall'], ...request }, silence)
      .sets;
  const outline = ({ irregular, isForced, oneSided }) => ({
    others: isForced ? irregular : 'unforced',
    puts: oneSided?.variants.map(({ algorithm }) => algorithm),
    arePutsForced: oneSided?.isForced,
  });

  test('has flat notices beside merged ones, and the next name for the calls that are not persistent', () => {
    expect(plan(star(30), { algorithms: ['one-sided', 'colouring'] }).map(outline)).toEqual([
      { others: 'colouring', puts: ['one-sided', 'one-sided,flat'], arePutsForced: true },
    ]);
  });

  test('offers puts for a trial only to a program that makes persistent calls, and where nothing is forced', () => {
    expect(plan(star(3), { persistent: true }).map(outline)).toEqual([
      { others: 'unforced', puts: ['one-sided'], arePutsForced: false },
    ]);
    expect(plan(star(3), { persistent: false })).toEqual([]);
    expect(plan(star(3), { persistent: true, algorithms: ['direct'] })[0].oneSided).toBeUndefined();
  });
});
