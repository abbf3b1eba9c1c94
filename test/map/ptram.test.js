import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FabricBuilder } from '../../src/fabric/fabric.ts';
import { contract, exchangeGraphOf } from '../../src/map/graph.ts';
import { LoadChange } from '../../src/map/load-change.ts';
import { HybridMetric } from '../../src/map/methods/hybrid-metric.ts';
import { block } from '../../src/map/methods/in-order.ts';
import { placeGreedily } from '../../src/map/methods/ptram.ts';
import { relieveBusiestLink } from '../../src/map/methods/ptram-refine.ts';
import { linkLoads, measure } from '../../src/map/metrics.ts';
import { lookUp, range } from '../../src/support/arrays.ts';
import { anyProblem, problemOf } from '../helpers/problems.js';

/** Leaves under two spines. Traffic for a leaf's first, third, ... host crosses spine 0, and the rest spine 1. */
function twoSpines(...leaves) {
  const builder = new FabricBuilder();
  const ports = Array.from({ length: 2 + leaves.length }, () => new Uint8Array(32));
  for (const index of ports.keys()) builder.addSwitch({ name: `s${index}` });
  let lid = 0;
  for (const [leaf, hosts] of leaves.entries()) {
    for (const spine of [0, 1])
      builder.connectSwitches({ switch: 2 + leaf, port: 10 + spine }, { switch: spine, port: 1 + leaf }, 1);
    for (const [slot, host] of [...hosts].entries()) {
      builder.connectAdapter({ description: host, host, lid: ++lid, lmc: 0 }, { switch: 2 + leaf, port: 1 + slot }, 1);
      for (const [index, table] of ports.entries())
        table[lid] = index < 2 ? 1 + leaf : index === 2 + leaf ? 1 + slot : 10 + (slot % 2);
    }
  }
  return { ...builder.build('fixture'), tables: { file: 'fixture', ports } };
}

test('the hybrid metric has its derived value on four nodes', async () => {
  const problem = await problemOf(twoSpines('AB', 'CD'), 1, [
    [0, 2, 4],
    [1, 3, 2],
    [0, 1, 1],
  ]);
  const load = linkLoads(problem, range(4));
  expect([...load].filter(Boolean).sort().reverse()).toEqual([5, 4, 4, 4, 2, 2, 2, 2, 1]);
  expect(new HybridMetric(problem.network, load, 1).termsAfter(new LoadChange(problem.network))).toEqual({
    hopBytes: 26,
    maximum: 5,
    mean: expect.closeTo(26 / 9, 9),
    variance: expect.closeTo(134 / 81, 9),
    hybrid: expect.closeTo(35.543, 3),
  });
});

test('the greedy stage starts with the heaviest group on the first node and keeps partners on a leaf', async () => {
  const problem = await problemOf(twoSpines('AB', 'CD'), 1, [
    [0, 2, 1],
    [1, 3, 9],
    [2, 3, 1],
  ]);
  expect([...placeGreedily(problem, exchangeGraphOf(problem.traffic)).nodeOf]).toEqual([3, 1, 2, 0]);
});

test('refinement tells apart placements that hop counts cannot', async () => {
  const problem = await problemOf(twoSpines('AB', 'CDE'), 1, [
    [0, 2, 1],
    [1, 4, 1],
  ]);
  const nodeOf = range(5);
  expect(measure(problem, nodeOf)).toMatchObject({ busiestLink: 2, hopBytes: 8 });
  relieveBusiestLink(problem, exchangeGraphOf(problem.traffic), nodeOf, linkLoads(problem, nodeOf));
  expect(measure(problem, nodeOf).busiestLink).toBe(1);
});

test('the loads that both stages keep equal those counted afresh, and refinement never raises the busiest link', () => {
  fc.assert(
    fc.property(anyProblem, (problem) => {
      const groupOf = block(problem);
      const groups = contract(exchangeGraphOf(problem.traffic), groupOf, problem.capacity.length);
      const { nodeOf, load } = placeGreedily(problem, groups);
      const { busiestLink } = measure(problem, lookUp(nodeOf, groupOf));
      relieveBusiestLink(problem, groups, nodeOf, load);
      const rounding = 1e-9 * busiestLink;
      for (const [link, bytes] of linkLoads(problem, lookUp(nodeOf, groupOf)).entries()) {
        expect(Math.abs(bytes - load[link])).toBeLessThanOrEqual(rounding);
      }
      expect(measure(problem, lookUp(nodeOf, groupOf)).busiestLink).toBeLessThanOrEqual(busiestLink + rounding);
    }),
  );
});
