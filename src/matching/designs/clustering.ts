// Sources with like loads share a list, by the heuristic of Ghazimirsaeed (2019). As in its pseudocode, a cluster closes
// after it has passed the bound. We take the profile from the replayed run itself, and leave silent sources out of it.
import { sum } from '../../support/arrays.js';
import type { Design } from '../queue.js';
import { GroupedQueue } from '../split-queue.js';

export const clustering = clusteredBy(clustersOf);

/** `cluster` gives a cluster to each load. */
export function clusteredBy(cluster: (loads: number[]) => number[]): Design {
  return ({ search, loads }) => {
    const clusters = cluster([...loads.values()]);
    const ofPeer = new Map([...loads.keys()].map((peer, index) => [peer, clusters[index]]));
    return new GroupedQueue(search, (peer) => ofPeer.get(peer) ?? 0);
  };
}

export function clustersOf(loads: readonly number[]): number[] {
  const bound = boundOf(loads);
  const clusters = loads.map(() => 0);
  let [cluster, filled] = [0, 0];
  for (const source of [...loads.keys()].sort((a, b) => loads[a] - loads[b])) {
    clusters[source] = cluster;
    filled += loads[source];
    if (filled > bound) [cluster, filled] = [cluster + 1, 0];
  }
  return clusters;
}

/** The mean and one standard deviation. */
export function boundOf(loads: readonly number[]): number {
  const mean = sum(loads) / loads.length;
  return mean + Math.sqrt(sum(loads.map((load) => (load - mean) ** 2)) / loads.length);
}
