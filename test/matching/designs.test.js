import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/matching/analyse.ts';
import { ArrayList } from '../../src/matching/designs/arrays.ts';
import { boundOf, clusteredBy, clustersOf } from '../../src/matching/designs/clustering.ts';
import { CollectiveQueue } from '../../src/matching/designs/collective.ts';
import { PartnerQueue } from '../../src/matching/designs/dynamic-partners.ts';
import { meansOf } from '../../src/matching/designs/k-means.ts';
import { choosePartners } from '../../src/matching/designs/static-partners.ts';
import { DESIGNS } from '../../src/matching/designs.ts';
import { NONE } from '../../src/matching/queue.ts';
import { replay } from '../../src/matching/replay.ts';
import { ANY, ARRIVAL, PROBE, RECEIVE } from '../../src/matching/workload.ts';
import { sum } from '../../src/support/arrays.ts';
import { Random } from '../../src/support/random.ts';
import { drained, loaded, searchOf, workloadOf } from './workloads.js';

function replayed(workload, design) {
  const inbox = workload.inboxOf(0);
  return replay(workload, inbox, design, replay(workload, inbox, DESIGNS.single));
}
const visited = (workload, design) => sum(replayed(workload, design).visitedBy);

describe('loads of 2, 10, 50 and 100, drained newest first', () => {
  const workload = workloadOf(drained(loaded([2, 10, 50, 100])));

  test('visit 13203 entries in one list, and 6383 in four', () => {
    expect(visited(workload, DESIGNS.single)).toBe(13203);
    expect(visited(workload, DESIGNS['per-source'])).toBe(6383);
    expect(visited(workload, DESIGNS['k-means'])).toBe(6383);
  });

  test.each([
    [[0, 1, 1, 0], 7083],
    [[0, 0, 0, 1], 7003],
    [[1, 0, 0, 0], 12883],
  ])('in the clusters %j visit %i', (clusters, entries) => {
    expect(
      visited(
        workload,
        clusteredBy(() => clusters),
      ),
    ).toBe(entries);
  });

  test('have the two heavy sources as partners', () => {
    expect(visited(workload, DESIGNS['static-partners'])).toBe((12 * 13) / 2 + 1275 + 5050);
  });

  test('visit as many entries in arrays, through an eighth of the pointers', () => {
    const nodes = sum(Array.from({ length: 162 }, (_, index) => Math.ceil((index + 1) / 8)));
    expect(analyse(workload).designs.at(-1)).toMatchObject({ design: 'arrays', visited: 13203, pointers: nodes });
  });
});

describe('clustering', () => {
  test('closes a cluster once it has passed the mean and one deviation', () => {
    const loads = [2, 2, 10, 10, 50, 50, 100, 100];
    expect(boundOf(loads)).toBeCloseTo(79.37, 2);
    expect(clustersOf(loads)).toEqual([0, 0, 0, 0, 0, 0, 1, 2]);
  });

  test('keeps who is who through its sort', () => {
    expect(clustersOf([100, 2, 50, 10, 100, 50, 2, 10])).toEqual([1, 0, 0, 0, 2, 0, 0, 0]);
  });

  test('by k-means moves its centres to the groups', () => {
    expect(meansOf([1, 2, 3, 4, 5, 6, 100, 101], 2)).toEqual([0, 0, 0, 0, 0, 0, 1, 1]);
  });
});

describe('partners', () => {
  test('are the heaviest above the mean that there is room for', () => {
    const loads = new Map([1, 30, 1, 50, 1, 40].entries());
    expect([choosePartners(loads, 9), choosePartners(loads, 2)]).toEqual([
      [3, 5, 1],
      [3, 5],
    ]);
  });

  test('get their own list once the shared one holds 100, and older entries stay where they are', () => {
    const later = [
      { source: 2, tag: 0 },
      { source: 1, tag: 90 },
    ];
    const search = searchOf(drained([...loaded([10, 90]), ...later]));
    const queue = DESIGNS['dynamic-partners']({ search, ranks: 16 });
    for (let entry = 0; entry < 100; entry++) queue.add(entry);
    expect(queue.lists).toBe(1);
    for (const entry of [100, 101]) queue.add(entry);
    expect(queue.lists).toBe(3);
    expect([queue.find(102, true), search.visited]).toEqual([101, 100 + 1]);
  });

  test('stop at their cap', () => {
    const phases = [1, 2, 3, 4, 5].flatMap((source) => [0, source, source, source].map((from) => ({ source: from })));
    const design = ({ search }) => new PartnerQueue(search, 2, 4);
    expect(replayed(workloadOf(drained(phases)), design).unexpected.queue.lists).toBe(1 + 2 * 2);
  });
});

describe('collective queues', () => {
  const gather = (senders, call, bytes = 8) =>
    drained(
      Array.from({ length: senders }, (_, index) => ({
        source: index + 1,
        tag: call,
        collective: { operation: 'gather', bytes, call },
      })),
    );
  const queueAfter = (calls, ranks, factor) =>
    replayed(workloadOf(calls.flat(), ranks), (setting) => new CollectiveQueue(setting, factor)).unexpected;

  test.each([
    [1024, 1, 32],
    [2048, 1, 45],
    [4096, 1, 64],
    [1024, 8, 256],
  ])('give the root of a gather over %i ranks, with k = %i, %i lists', (ranks, factor, lists) => {
    expect(queueAfter([gather(ranks - 1, 0), gather(ranks - 1, 1)], ranks, factor).queue.dedicated).toBe(lists);
  });

  test('take the mean depth of the first call as their number, and spread the next by source', () => {
    const { queue, search } = queueAfter([gather(15, 0), gather(15, 1)], 16, 8);
    expect([queue.dedicated, search.visited]).toEqual([8, 120 + 7 * 3 + 1]);
  });

  test('open a level for another size only if that needs more lists', () => {
    const twice = (senders, bytes) => [gather(senders, bytes, bytes), gather(senders, bytes + 1, bytes)];
    expect(queueAfter([...twice(7, 8), ...twice(3, 64)], 16, 8).queue.dedicated).toBe(4);
    expect(queueAfter([...twice(7, 8), ...twice(15, 64)], 16, 8).queue.dedicated).toBe(4 + 8);
  });

  test('spare other traffic a search through them', () => {
    const workload = workloadOf([...gather(15, 0).slice(0, 15), ...drained([{}])]);
    expect([visited(workload, DESIGNS.single), visited(workload, DESIGNS.collective)]).toEqual([16, 1]);
  });
});

test('a list of arrays reuses holes at its tail, and frees empty nodes', () => {
  const between = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const list = new ArrayList(searchOf(between(0, 22).map((tag) => ({ kind: ARRIVAL, tag }))), 9);
  const held = () => list.nodes.map((node) => node.filter((entry) => entry !== NONE));
  for (const entry of between(1, 6)) list.add(entry);
  for (const entry of [2, 3, 1, 5, 6]) list.find(entry, true);
  for (const entry of between(7, 22)) list.add(entry);
  expect(held()).toEqual([[4, ...between(7, 11)], between(12, 20), [21, 22]]);
  for (const entry of between(12, 20)) list.find(entry, true);
  expect(held()).toEqual([
    [4, ...between(7, 11)],
    [21, 22],
  ]);
});

describe('on random traces with wildcards, probes, cancels and collectives', () => {
  /** Phases that mostly send or mostly receive make the queues long enough for every design to change its shape. */
  function randomEvents(seed, length) {
    const random = new Random(seed);
    const receives = [];
    const orAny = (value, kind) => (kind !== ARRIVAL && random.below(6) === 0 ? ANY : value);
    return Array.from({ length }, (_, index) => {
      if (receives.length > 0 && random.below(30) === 0)
        return { cancels: receives.at(-1 - random.below(Math.min(9, receives.length))) };
      const sends = random.below(10) < (Math.floor(index / 400 + (seed & 1)) % 2 ? 9 : 1);
      const kind = sends ? ARRIVAL : random.below(12) === 0 ? PROBE : RECEIVE;
      const key = {
        communicator: random.below(2),
        source: orAny(random.below(1 + random.below(12)), kind),
        tag: orAny(random.below(3), kind),
      };
      if (random.below(3) === 0) {
        const [operation, bytes] = [['gather', 'bcast'][random.below(2)], 4 ** random.below(3)];
        return { kind, ...key, collective: { operation, bytes, call: random.below(40) } };
      }
      if (kind === RECEIVE) receives.push(index);
      return { kind, ...key };
    });
  }

  /** MPI's rule, with nothing shared with the code under test. */
  function matchesOf(events) {
    const waiting = new Set();
    const agree = (a, b) => a === b || a === ANY || b === ANY;
    const match = (a, b) =>
      (a.kind === ARRIVAL) !== (b.kind === ARRIVAL) &&
      a.communicator === b.communicator &&
      a.collective?.operation === b.collective?.operation &&
      agree(a.source, b.source) &&
      agree(a.tag, b.tag);
    return events.map((event, index) => {
      if (event.cancels !== undefined) return waiting.delete(event.cancels) ? event.cancels : NONE;
      const found = [...waiting].find((entry) => match(events[entry], event)) ?? NONE;
      if (event.kind !== PROBE && !waiting.delete(found)) waiting.add(index);
      return found;
    });
  }

  test('every design makes the matches of the single list, and those are the ones MPI demands', () => {
    const eager = ({ search }) => new PartnerQueue(search, 20, 5);
    const reshaped = { partners: 0, collectives: 0 };
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 2000 }), (seed, length) => {
        const events = randomEvents(seed, length);
        const [workload, expected] = [workloadOf(events), matchesOf(events).join()];
        const replays = Object.entries({ ...DESIGNS, eager }).map(([name, design]) => [
          name,
          replayed(workload, design),
        ]);
        for (const [name, { found }] of replays) expect(found.join(), name).toBe(expected);
        const listsOf = (name) =>
          Math.max(...['posted', 'unexpected'].map((queue) => new Map(replays).get(name)[queue].queue.lists));
        reshaped.partners += listsOf('dynamic-partners') > 1;
        reshaped.collectives += listsOf('collective') > 2;
      }),
      { seed: 11, numRuns: 80 },
    );
    expect(Math.min(reshaped.partners, reshaped.collectives)).toBeGreaterThan(20);
  });

  test('leaving out what never matches shortens the searches', () => {
    const workload = workloadOf(randomEvents(5, 1500));
    const [whole, tidied] = [analyse(workload), analyse(workload, { dropsUnmatched: true })];
    expect(whole.unmatched).toBeGreaterThan(0);
    expect(tidied.events).toBe(whole.events - whole.unmatched);
    expect(tidied.designs[0].visited).toBeLessThan(whole.designs[0].visited);
  });
});
