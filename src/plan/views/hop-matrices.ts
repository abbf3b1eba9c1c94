import { routeBetween } from '../../fabric/network.js';
import type { Traffic } from '../../pattern/traffic.js';
import { groupBy } from '../../support/arrays.js';
import type { Routing } from '../routing.js';

type AddToCell = (hops: number, sourceBin: number, targetBin: number, amount: number) => void;

/** Ranks that are in one bin and at one place in the network. */
interface Crowd {
  bin: number;
  end: number;
  size: number;
}

/** Entry `h`, where there is one, is the row-major matrix of the bytes between bins that cross `h` switches. */
export function matricesByHops(traffic: Traffic, routing: Routing, binOf: Int32Array, bins: number): Float64Array[] {
  const { ranks, start, targets, bytes, everyPair } = traffic;
  const { placement, endOfRank } = routing;
  const matrices: Float64Array[] = [];
  const add: AddToCell = (hops, sourceBin, targetBin, amount) => {
    matrices[hops] ??= new Float64Array(bins ** 2);
    matrices[hops][sourceBin * bins + targetBin] += amount;
  };
  if (everyPair > 0) {
    // Whole pairs are counted first, so that taking some away again is exact.
    countPairs(routing, binOf, bins, add);
    for (const [hops, pairs] of matrices.entries()) if (pairs) matrices[hops] = pairs.map((n) => n * everyPair);
  }
  for (let rank = 0; rank < ranks; rank++) {
    for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
      const target = targets[entry];
      const hops = placement[rank] === placement[target] ? 0 : hopsOf(routing, endOfRank[rank], endOfRank[target]);
      add(hops, binOf[rank], binOf[target], bytes[entry]);
    }
  }
  return matrices;
}

/** Counts all pairs of ranks leaf by leaf, and then moves those within a node to no hops. */
function countPairs(routing: Routing, binOf: Int32Array, bins: number, add: AddToCell): void {
  const { network, placement, endOfRank } = routing;
  const crowdsBy = (placeOf: (rank: number) => number, subplaceOf = (_rank: number): number => 0): Crowd[][] =>
    [...groupBy(placement.keys(), placeOf).values()].map((ranks) =>
      [...groupBy(ranks, (rank) => subplaceOf(rank) * bins + binOf[rank]).values()].map((members) => ({
        bin: binOf[members[0]],
        end: endOfRank[members[0]],
        size: members.length,
      })),
    );
  const leafOf = (rank: number): number => network.leafOf[endOfRank[rank]];
  const leaves = crowdsBy(leafOf);
  for (const senders of leaves) {
    const reached: Float64Array[] = [];
    for (const receivers of leaves) {
      const hops = hopsOf(routing, senders[0].end, receivers[0].end);
      reached[hops] ??= new Float64Array(bins);
      for (const { bin, size } of receivers) reached[hops][bin] += size;
    }
    reached.forEach((sizes, hops) => {
      for (const { bin, size } of senders)
        for (let target = 0; target < bins; target++) add(hops, bin, target, size * sizes[target]);
    });
  }
  const firstEndOn = new Map(leaves.map(([{ end }]) => [network.leafOf[end], end]));
  const standIn = ({ end }: Crowd): number => firstEndOn.get(network.leafOf[end]) ?? end;
  for (const crowds of crowdsBy((rank) => placement[rank], leafOf)) {
    for (const a of crowds) {
      for (const b of crowds) {
        add(hopsOf(routing, standIn(a), standIn(b)), a.bin, b.bin, -a.size * b.size);
        add(0, a.bin, b.bin, a.size * (a === b ? a.size - 1 : b.size));
      }
    }
  }
}

/** The switches between two ends, taken to be on different nodes. */
function hopsOf({ network }: Routing, source: number, target: number): number {
  return network.routeHops[routeBetween(network, source, target)] + 1;
}
