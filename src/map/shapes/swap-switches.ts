// Two groups of a dragonfly have few cables between them, so compact heaps of ranks can be worse than heaps that face
// many groups. Swaps of single nodes hardly get from one to the other, so whole switches change places first.
import type { Network } from '../../fabric/network.js';
import { bucketsOf, lookUp, range } from '../../support/arrays.js';
import { anneal } from '../anneal/anneal.js';
import { contract } from '../graph.js';
import { linkLoads } from '../metrics.js';
import type { Placement } from '../problem.js';
import type { ShapedJob } from './shaped-job.js';

const SHARE_OF_WORK = 0.3;

/** Rank 0 stays on node 0. */
export function swapSwitches(job: ShapedJob, start: Placement, work: number, seed: number): Placement {
  const { leafOf, leafCount } = job.network;
  const leaves = bucketsOf(leafOf, leafCount);
  const nodesOn = (leaf: number): Int32Array => leaves.members.subarray(leaves.start[leaf], leaves.start[leaf + 1]);
  // Only switches whose nodes take the same numbers of ranks may change places, which equal capacities stand for.
  const sizes = Array.from(range(leafCount), (leaf) => lookUp(job.capacity, nodesOn(leaf)).join());
  const capacity = Int32Array.from(sizes, (size) => 1 + sizes.indexOf(size));
  const graph = contract(job.graph, lookUp(leafOf, start), leafCount);
  const traffic = { ranks: leafCount, start: graph.start, targets: graph.neighbours, bytes: graph.sent, everyPair: 0 };
  const network = networkOfLeaves(job.network);
  const inPlace = range(leafCount);
  const annealing = { graph, network, capacity, work: SHARE_OF_WORK * work, rankShare: 0, seed };
  const leafFor = anneal(annealing, inPlace, linkLoads({ traffic, network, capacity }, inPlace));
  const goesTo = new Int32Array(leafOf.length);
  for (const leaf of inPlace)
    for (const [index, node] of nodesOn(leaf).entries()) goesTo[node] = nodesOn(leafFor[leaf])[index];
  return lookUp(goesTo, start);
}

/** The same network with one node on each leaf, whose own links are never busy. Its routes must be modelled. */
function networkOfLeaves(network: Network): Network {
  const { nodeCount, leafCount } = network;
  const dropped = 2 * (nodeCount - leafCount);
  return {
    ...network,
    nodeCount: leafCount,
    leafOf: range(leafCount),
    destinationOf: range(leafCount),
    routeLinks: network.routeLinks.map((link) => link - dropped),
    fabricLink: network.fabricLink.slice(dropped),
    copies: network.copies.slice(dropped),
    slowness: network.slowness.slice(dropped).fill(0, 0, 2 * leafCount),
  };
}
