// PTRAM's refinement (Mirsadeghi, 2017, Algorithm 3.2). The thesis gives no number of nearest nodes; we try 32, which
// covers a leaf, and measure nearness in hops with ties in node order.
import { type Network, routeBetween, switchesBetween } from '../../fabric/network.js';
import { inverse, minimumBy } from '../../support/arrays.js';
import type { ExchangeGraph } from '../graph.js';
import { LoadChange } from '../load-change.js';
import type { MappingProblem } from '../problem.js';

const ROUNDS = 10;
const NEAREST = 32;

/** Swaps groups between nodes while that lowers the busiest link. Changes `nodeOf` and `load` in place. */
export function relieveBusiestLink(
  { network, capacity }: MappingProblem,
  groups: ExchangeGraph,
  nodeOf: Int32Array,
  load: Float64Array,
  nearest = NEAREST,
): void {
  const change = new LoadChange(network);
  const congestion = (link: number): number => (load[link] + change.values[link]) * network.slowness[link];
  for (let round = 0; round < ROUNDS; round++) {
    const groupOn = inverse(nodeOf);
    const byCongestion = [...load.keys()].sort((a, b) => congestion(b) - congestion(a));
    let best = { maximum: congestion(byCongestion[0]), a: -1, b: -1 };
    for (const [node, a] of groupOn.entries()) {
      if (!sendsOver(network, groups, nodeOf, a, byCongestion[0])) continue;
      for (const other of nearestNodes(network, capacity, node, nearest)) {
        describeSwap(change, groups, nodeOf, a, groupOn[other]);
        const untouched = byCongestion.find((link) => change.values[link] === 0) ?? byCongestion[0];
        const maximum = congestion(
          minimumBy([untouched, ...change.keys.subarray(0, change.count)], (link) => -congestion(link)),
        );
        if (maximum < best.maximum) best = { maximum, a, b: groupOn[other] };
        change.clear();
      }
    }
    const { a, b } = best;
    if (a < 0) return;
    describeSwap(change, groups, nodeOf, a, b);
    change.applyTo(load);
    [nodeOf[a], nodeOf[b]] = [nodeOf[b], nodeOf[a]];
  }
}

function sendsOver(network: Network, groups: ExchangeGraph, nodeOf: Int32Array, group: number, link: number): boolean {
  for (let edge = groups.start[group]; edge < groups.start[group + 1]; edge++) {
    if (groups.sent[edge] === 0) continue;
    const target = nodeOf[groups.neighbours[edge]];
    const route = routeBetween(network, nodeOf[group], target);
    const between = network.routeLinks.subarray(network.routeStart[route], network.routeStart[route + 1]);
    if (link === nodeOf[group] || link === network.nodeCount + target || between.includes(link)) return true;
  }
  return false;
}

function nearestNodes(network: Network, capacity: Int32Array, node: number, count: number): number[] {
  return [...capacity.keys()]
    .filter((other) => other !== node && capacity[other] === capacity[node])
    .sort((a, b) => switchesBetween(network, node, a) - switchesBetween(network, node, b))
    .slice(0, count);
}

function describeSwap(change: LoadChange, groups: ExchangeGraph, nodeOf: Int32Array, a: number, b: number): void {
  const { start, neighbours, weights, sent } = groups;
  const after = (group: number): number => nodeOf[group === a ? b : group === b ? a : group];
  const reroute = (from: number, to: number, bytes: number): void => {
    change.addFlow(nodeOf[from], nodeOf[to], -bytes);
    change.addFlow(after(from), after(to), bytes);
  };
  for (const group of [a, b]) {
    for (let edge = start[group]; edge < start[group + 1]; edge++) {
      const other = neighbours[edge];
      reroute(group, other, sent[edge]);
      // What a and b receive from each other is counted as what the other sends.
      if (other !== a && other !== b) reroute(other, group, weights[edge] - sent[edge]);
    }
  }
}
