// How wide the way out of a leaf or a cluster is, and the way in, read from the routes alone. It picks links so that every
// route across the border has a known share on them. Whichever links it picks, their loads then bound that traffic.
import type { Network } from '../../fabric/network.js';
import { bucketsOf, range } from '../../support/arrays.js';
import { type PartTree, partsOf } from '../partition/partition.js';

/** Nodes in parts, with the links of the usual rate that each part's traffic can at best be spread over. */
export interface Cut {
  partOf: Int32Array;
  outward: Float64Array;
  inward: Float64Array;
}

/** Each level takes a pass over the routes, and a torus has many levels. */
const MOST_LEVELS = 4;

export function nodeCut({ nodeCount, slowness }: Network): Cut {
  const widths = slowness.subarray(0, 2 * nodeCount).map((value) => 1 / value);
  return { partOf: range(nodeCount), outward: widths.subarray(0, nodeCount), inward: widths.subarray(nodeCount) };
}

/** The leaves, and the clusters at the top levels of the hierarchy. */
export function switchCuts(network: Network, tree: PartTree): Cut[] {
  const { leafCount, leafOf } = network;
  const levels = leafCount > 1 ? [range(leafCount)] : [];
  const isOneLeaf = (part: PartTree): boolean => new Set(partsOf(part).map((node) => leafOf[node])).size === 1;
  for (let clusters = [tree]; levels.length < MOST_LEVELS; ) {
    clusters = clusters.flatMap((part) => (isOneLeaf(part) ? [part] : part));
    if (clusters.length >= leafCount) break;
    const partOfLeaf = new Int32Array(leafCount);
    for (const [part, cluster] of clusters.entries())
      for (const node of partsOf(cluster)) partOfLeaf[leafOf[node]] = part;
    levels.push(partOfLeaf);
  }
  return levels.map((partOfLeaf) => cutBetween(network, partOfLeaf));
}

function cutBetween(network: Network, partOfLeaf: Int32Array): Cut {
  const { leafCount, leafOf, destinationOf, routeStart, routeLinks } = network;
  const partOf = leafOf.map((leaf) => partOfLeaf[leaf]);
  const partOfDestination = new Int32Array(new Set(destinationOf).size);
  for (const [node, destination] of destinationOf.entries()) partOfDestination[destination] = partOf[node];
  const count = new Set(partOfLeaf).size;
  const leaves = bucketsOf(partOfLeaf, count);
  const destinations = bucketsOf(partOfDestination, count);
  const cut = { partOf, outward: new Float64Array(count), inward: new Float64Array(count) };
  const usedInside = new Int32Array(network.slowness.length).fill(-1);
  const exits = new Border(network, usedInside, 1);
  const entries = new Border(network, usedInside, -1);
  for (let part = 0; part < count; part++) {
    const ownLeaves = leaves.members.subarray(leaves.start[part], leaves.start[part + 1]);
    const ownDestinations = destinations.members.subarray(destinations.start[part], destinations.start[part + 1]);
    for (const destination of ownDestinations) {
      for (const leaf of ownLeaves) {
        const route = destination * leafCount + leaf;
        for (let step = routeStart[route]; step < routeStart[route + 1]; step++) usedInside[routeLinks[step]] = part;
      }
    }
    for (const leaf of ownLeaves) exits.cover(part, partOfDestination, leaf, leafCount);
    for (const destination of ownDestinations) entries.cover(part, partOfLeaf, destination * leafCount, 1);
    cut.outward[part] = exits.takeWidth();
    cut.inward[part] = entries.takeWidth();
  }
  return cut;
}

/** Picks the links of a route nearest to a part, but for those that the part uses inside, until they carry all of it. */
class Border {
  private width = 0;
  private leastShare = Number.POSITIVE_INFINITY;
  private readonly pickedFor: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly usedInside: Int32Array,
    private readonly direction: 1 | -1,
  ) {
    this.pickedFor = new Int32Array(usedInside.length).fill(-1);
  }

  /** The routes `first + stride * end`, for each far end that lies outside the part. */
  cover(part: number, partOfEnd: Int32Array, first: number, stride: number): void {
    const { routeStart, routeLinks, routeShares, copies, slowness } = this.network;
    const { usedInside, pickedFor, direction } = this;
    for (let end = 0; end < partOfEnd.length; end++) {
      if (partOfEnd[end] === part) continue;
      const from = routeStart[first + stride * end];
      const to = routeStart[first + stride * end + 1];
      let share = 0;
      for (let step = direction > 0 ? from : to - 1; step >= from && step < to && share < 0.999; step += direction) {
        const link = routeLinks[step];
        if (usedInside[link] === part) continue;
        share += copies[link] * (routeShares ? routeShares[step] : 1);
        if (pickedFor[link] !== part) this.width += copies[link] / slowness[link];
        pickedFor[link] = part;
      }
      this.leastShare = Math.min(this.leastShare, share);
    }
  }

  takeWidth(): number {
    const width = this.leastShare > 0 ? this.width / this.leastShare : Number.POSITIVE_INFINITY;
    this.width = 0;
    this.leastShare = Number.POSITIVE_INFINITY;
    return width;
  }
}
