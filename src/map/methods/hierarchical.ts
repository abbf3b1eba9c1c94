// Placement by graph partitioning along the switch hierarchy, which needs no routes (Subramoni, 2013, chapter 5).
// The thesis reruns its partitioner until a quality is reached that it does not state; we keep the least cut of a
// fixed number of tries. It does not treat clusters or nodes of unequal size, which we allow.
import { type Cluster, recoverHierarchy } from '../../fabric/hierarchy.js';
import { type Network, switchesBetween } from '../../fabric/network.js';
import { lookUp, minimumBy } from '../../support/arrays.js';
import { contract, exchangeGraphOf, type Graph } from '../graph.js';
import { type PartitionOptions, type PartTree, partition } from '../partition/partition.js';
import type { Effort, MappingProblem, Placement } from '../problem.js';

const TRIES: Record<Effort, number> = { low: 1, normal: 3, high: 10 };

/** One part for each node, whatever the network. */
export function singleStep({ traffic, capacity, seed, effort }: MappingProblem): Placement {
  return partition(exchangeGraphOf(traffic), capacity, { seed, tries: TRIES[effort] });
}

/** Scheme 1: among the largest clusters first, and then within each. */
export function topDown({ traffic, network, capacity, seed, effort }: MappingProblem): Placement {
  return partition(exchangeGraphOf(traffic), capacity, { seed, tries: TRIES[effort], tree: switchTree(network) });
}

/** Scheme 2: among the nodes first, and then scheme 1 on those groups. */
export function nodesFirst(problem: MappingProblem): Placement {
  const { traffic, network, capacity, seed, effort } = problem;
  const graph = exchangeGraphOf(traffic);
  const options = { seed, tries: TRIES[effort] };
  const groupOf = partition(graph, capacity, options);
  const groups = contract(graph, groupOf, capacity.length);
  return lookUp(placeGroups(groups, network, capacity, { ...options, tree: switchTree(network) }), groupOf);
}

export function switchTree(network: Network): PartTree {
  const treeOf = ({ nodes, children }: Cluster): PartTree => (children.length === 0 ? nodes[0] : children.map(treeOf));
  return treeOf(recoverHierarchy(network));
}

/** A node for each group. Group `g` has as many ranks as node `g` takes, and gets a node of that size. */
export function placeGroups(
  groups: Graph,
  network: Network,
  capacity: Int32Array,
  options: PartitionOptions,
): Int32Array {
  const nodeOf = partition(groups, new Int32Array(groups.size).fill(1), options);
  const misfits = [...nodeOf.keys()].filter((group) => capacity[nodeOf[group]] !== capacity[group]);
  const vacant = new Set(misfits.map((group) => nodeOf[group]));
  for (const group of misfits) {
    const wanted = nodeOf[group];
    nodeOf[group] = minimumBy(vacant, (node) =>
      capacity[node] === capacity[group] ? switchesBetween(network, wanted, node) : Number.POSITIVE_INFINITY,
    );
    vacant.delete(nodeOf[group]);
  }
  return nodeOf;
}
