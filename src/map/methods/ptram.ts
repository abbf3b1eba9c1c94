// PTRAM (Mirsadeghi, 2017, chapter 3): partition the ranks, place the groups greedily, relieve the busiest link.
// We add unequal nodes, where a group goes only to a node of its size, and count bytes in mean messages between groups.
import { lookUp, minimumBy, sum } from '../../support/arrays.js';
import { contract, type ExchangeGraph, exchangeGraphOf } from '../graph.js';
import { LoadChange } from '../load-change.js';
import { fixedLoads } from '../metrics.js';
import { partition } from '../partition/partition.js';
import type { MappingProblem, Placement } from '../problem.js';
import { HybridMetric } from './hybrid-metric.js';
import { relieveBusiestLink } from './ptram-refine.js';

const UNPLACED = -1;

export function ptram(problem: MappingProblem): Placement {
  const graph = exchangeGraphOf(problem.traffic);
  const groupOf = partition(graph, problem.capacity, { seed: problem.seed });
  const groups = contract(graph, groupOf, problem.capacity.length);
  const { nodeOf, load } = placeGreedily(problem, groups);
  relieveBusiestLink(problem, groups, nodeOf, load);
  return lookUp(nodeOf, groupOf);
}

/** Algorithm 3.1. Group `g` has as many ranks as node `g` takes. */
export function placeGreedily(
  problem: MappingProblem,
  groups: ExchangeGraph,
): { nodeOf: Int32Array; load: Float64Array } {
  const { network, capacity } = problem;
  const { size, start, neighbours, weights, sent } = groups;
  const metric = new HybridMetric(network, fixedLoads(problem), sum(sent) / sent.length || 1);
  const change = new LoadChange(network);
  const nodeOf = new Int32Array(size).fill(UNPLACED);
  const [waiting, free] = [new Set(nodeOf.keys()), new Set(nodeOf.keys())];
  const withPlaced = new Float64Array(size);
  const withAll = withPlaced.map((_, group) => sum(weights.subarray(start[group], start[group + 1])));
  const tryOn = (group: number, node: number): LoadChange => {
    change.clear();
    for (let edge = start[group]; edge < start[group + 1]; edge++) {
      const other = nodeOf[neighbours[edge]];
      if (other === UNPLACED) continue;
      change.addFlow(node, other, sent[edge]);
      change.addFlow(other, node, weights[edge] - sent[edge]);
    }
    return change;
  };
  for (let placed = 0; placed < size; placed++) {
    const group = minimumBy(waiting, (next) => -(withPlaced[next] + (withAll[next] - withPlaced[next]) / (placed + 1)));
    const node = minimumBy(free, (next) =>
      capacity[next] === capacity[group] ? metric.termsAfter(tryOn(group, next)).hybrid : Number.POSITIVE_INFINITY,
    );
    metric.commit(tryOn(group, node));
    nodeOf[group] = node;
    waiting.delete(group);
    free.delete(node);
    for (let edge = start[group]; edge < start[group + 1]; edge++) withPlaced[neighbours[edge]] += weights[edge];
  }
  return { nodeOf, load: metric.load };
}
