import { networkBetween } from '../fabric/network.js';
import { anneal } from '../map/anneal/anneal.js';
import { contract, type ExchangeGraph, exchangeGraphOf } from '../map/graph.js';
import { bestTilings } from '../map/grid/place-tiles.js';
import { findRowMajorGrid } from '../map/grid/row-major.js';
import { placeGroups, switchTree } from '../map/methods/hierarchical.js';
import { fixedLoads, linkLoads } from '../map/metrics.js';
import { partition, partsOf } from '../map/partition/partition.js';
import { TrafficBuilder } from '../pattern/traffic.js';
import { inverse, largest, lookUp, sum } from '../support/arrays.js';
import type { FreeHost } from './pool.js';
import type { SelectionProblem } from './selection.js';

/** Annealing for each trial, in edges and links visited for each node. */
const WORK_FOR_A_NODE = 1500;
/** Mapped jobs keep much of their traffic within a leaf, so an even all-to-all overstates what they send beyond it. */
const BACKGROUND_WEIGHT = 0.5;

/** Predicts the job's busiest link on a set of hosts, by a quick mapping of whole nodes. The ranks are grouped only once. */
export function createTrial(
  { fabric, job, count }: SelectionProblem,
  background: Float64Array,
): (hosts: FreeHost[]) => number {
  const groups =
    job && job.traffic.targets.length > 0 ? groupRanks(job) : exchangeGraphOf(new TrafficBuilder().build(count));
  // A job that says nothing of its traffic may have any node talk to any other.
  const everyPair =
    groups.sent.length === 0 ? 1 : (job?.traffic.everyPair ?? 0) * ((job?.traffic.ranks ?? count) / count) ** 2;
  const traffic = { ranks: count, start: groups.start, targets: groups.neighbours, bytes: groups.sent, everyPair };
  const bytesFromANode = sum(groups.sent) / count + everyPair * (count - 1);
  const capacity = new Int32Array(count).fill(1);
  let order: Int32Array | undefined;
  return (hosts) => {
    const network = networkBetween(
      fabric,
      hosts.map(({ adapter }) => adapter),
    );
    const problem = { traffic, network, capacity };
    let load = fixedLoads(problem);
    if (groups.sent.length > 0) {
      const tree = switchTree(network);
      // The first set is partitioned along its switches, and the others take the groups in the same order.
      const nodes = Int32Array.from(partsOf(tree));
      order ??= lookUp(inverse(nodes), placeGroups(groups, network, capacity, { seed: 0, quick: true, tree }));
      const start = lookUp(nodes, order);
      const annealing = { graph: groups, network, capacity, work: WORK_FOR_A_NODE * count, rankShare: 0, seed: 0 };
      load = linkLoads(problem, anneal(annealing, start, linkLoads(problem, start)));
    }
    const others = (link: number): number => BACKGROUND_WEIGHT * bytesFromANode * background[network.fabricLink[link]];
    return largest(load.map((bytes, link) => (bytes > 0 ? (bytes + others(link)) * network.slowness[link] : 0)));
  };
}

function groupRanks({ traffic, capacity }: NonNullable<SelectionProblem['job']>): ExchangeGraph {
  const graph = exchangeGraphOf(traffic);
  const grid = findRowMajorGrid(graph);
  const groupOf = grid
    ? bestTilings({ graph, capacity, tree: [...capacity.keys()] }, grid, 1)[0]
    : partition(graph, capacity, { seed: 0, quick: true });
  return contract(graph, groupOf, capacity.length);
}
