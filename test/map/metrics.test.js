import fc from 'fast-check';
import { expect, test } from 'vitest';
import { switchesBetween } from '../../src/fabric/network.ts';
import { mappers } from '../../src/map/mappers.ts';
import { measure } from '../../src/map/metrics.ts';
import { fabricOf, pairsOf } from '../helpers/index.js';
import { anyProblem, degraded, problemOf, trafficOf } from '../helpers/problems.js';

/** Messages within a node, across one switch and across three. */
function hopClasses({ traffic, network }, placement) {
  const counts = { 0: 0, 1: 0, 3: 0 };
  for (const pair of Object.keys(pairsOf(traffic)))
    counts[switchesBetween(network, ...pair.split('>').map((rank) => placement[rank]))]++;
  return Object.values(counts);
}

test("Subramoni's Table 5.1 holds, and the default mapper reaches its best row", async () => {
  const fabric = await fabricOf(
    'SwitchName=a Nodes=n0,n3\nSwitchName=b Nodes=n1\nSwitchName=c Nodes=n2\nSwitchName=top Switches=a,b,c',
  );
  const problem = await problemOf(fabric, 8, 'stencil:4x4x2');
  const cubesOn = (nodes) => Int32Array.from({ length: 32 }, (_, rank) => nodes[((rank >> 2) & 1) + 2 * (rank >> 4)]);
  expect(hopClasses(problem, mappers.block(problem))).toEqual([80, 0, 48]);
  expect(hopClasses(problem, cubesOn([0, 1, 2, 3]))).toEqual([96, 0, 32]);
  expect(hopClasses(problem, cubesOn([0, 3, 2, 1]))).toEqual([96, 8, 24]);
  for (const name of ['auto', 'nodes-first'])
    expect(hopClasses(problem, await mappers[name](problem))).toEqual([96, 8, 24]);
  expect(hopClasses(problem, mappers['single-step'](problem))[0]).toBe(96);
});

test('an 8x8x8 stencil goes from 33.3% to 57.1% of messages within nodes', async () => {
  const problem = await problemOf(await fabricOf('SwitchName=s Nodes=n[1-64]'), 8, 'stencil:8x8x8');
  expect(hopClasses(problem, mappers.block(problem))[0] / 2688).toBeCloseTo(0.333, 3);
  expect(hopClasses(problem, await mappers.auto(problem))[0] / 2688).toBeCloseTo(0.571, 3);
});

test('a slow link counts for more in the busiest link, but not in hop-bytes', async () => {
  const problem = await problemOf(degraded, 1, [[0, 1, 5456]], ['n099', 'n100']);
  const metrics = measure(problem, Int32Array.of(0, 1));
  expect(metrics).toEqual({
    busiestLink: expect.closeTo(20000),
    busiestSwitchLink: 0,
    hopBytes: 10912,
    offNodeBytes: 5456,
  });
});

test('an all-to-all over all ranks weighs the same as its messages listed one by one', () => {
  fc.assert(
    fc.property(anyProblem, (problem) => {
      const { ranks } = problem.traffic;
      const flows = Array.from({ length: ranks ** 2 }, (_, pair) => [pair % ranks, Math.floor(pair / ranks), 3]);
      const placement = mappers.block(problem);
      const implicit = measure({ ...problem, traffic: { ...trafficOf(ranks, []), everyPair: 3 } }, placement);
      for (const [name, value] of Object.entries(
        measure({ ...problem, traffic: trafficOf(ranks, flows) }, placement),
      )) {
        expect(implicit[name]).toBeCloseTo(value, 6);
      }
    }),
    { numRuns: 30 },
  );
});
