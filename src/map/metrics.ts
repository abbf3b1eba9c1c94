import { addFlow, addRouteLoad, type Network, routeBetween } from '../fabric/network.js';
import { sum } from '../support/arrays.js';
import type { MappingProblem, Placement } from './problem.js';

/** Predicted figures in bytes; lower is better. A link is one direction of one cable. */
export interface Metrics {
  /** The most bytes on a link, scaled up for a link slower than usual. It bounds the time of the exchange. */
  busiestLink: number;
  busiestSwitchLink: number;
  /** Bytes summed over all links. */
  hopBytes: number;
  offNodeBytes: number;
}

type Job = Pick<MappingProblem, 'traffic' | 'network' | 'capacity'>;

export function measure(job: Job, placement: Placement): Metrics {
  return metricsOf(job.network, linkLoads(job, placement));
}

/** The bytes on each link of the network. */
export function linkLoads(job: Job, placement: Placement): Float64Array {
  const { ranks, start, targets, bytes } = job.traffic;
  const load = fixedLoads(job);
  for (let rank = 0; rank < ranks; rank++) {
    for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
      const target = placement[targets[entry]];
      if (target !== placement[rank]) addFlow(job.network, load, placement[rank], target, bytes[entry]);
    }
  }
  return load;
}

/** The loads that are the same under every placement: those of an all-to-all over all ranks. */
export function fixedLoads({ traffic, network, capacity }: Job): Float64Array {
  const { nodeCount, leafCount, leafOf } = network;
  const load = new Float64Array(network.slowness.length);
  if (traffic.everyPair === 0) return load;
  const ranksOnLeaf = new Float64Array(leafCount);
  for (let node = 0; node < nodeCount; node++) ranksOnLeaf[leafOf[node]] += capacity[node];
  for (let node = 0; node < nodeCount; node++) {
    const fromEachRank = traffic.everyPair * capacity[node];
    load[node] = fromEachRank * (traffic.ranks - capacity[node]);
    load[nodeCount + node] = load[node];
    const firstRoute = routeBetween(network, node, node) - leafOf[node];
    for (let leaf = 0; leaf < leafCount; leaf++)
      addRouteLoad(network, load, firstRoute + leaf, fromEachRank * ranksOnLeaf[leaf]);
  }
  return load;
}

export function metricsOf({ nodeCount, slowness, copies }: Network, load: Float64Array): Metrics {
  let [busiestLink, busiestSwitchLink, hopBytes] = [0, 0, 0];
  for (let link = 0; link < load.length; link++) {
    const congestion = load[link] * slowness[link];
    busiestLink = Math.max(busiestLink, congestion);
    if (link >= 2 * nodeCount) busiestSwitchLink = Math.max(busiestSwitchLink, congestion);
    hopBytes += load[link] * copies[link];
  }
  return { busiestLink, busiestSwitchLink, hopBytes, offNodeBytes: sum(load.subarray(0, nodeCount)) };
}

/**
 * Lowest busiest link first. Then what other jobs feel: the busiest switch link and the hop-bytes, where a share off the
 * first is worth twice that share off the second. Differences that may be rounding do not count.
 */
export function isBetter(a: Metrics, b: Metrics): boolean {
  return compareMetrics(a, b) < 0;
}

export function compareMetrics(a: Metrics, b: Metrics): number {
  const compare = (x: number, y: number): number => Number(y < x * (1 - 1e-9)) - Number(x < y * (1 - 1e-9));
  const shared = ({ busiestSwitchLink: link, hopBytes }: Metrics): number => link * link * hopBytes;
  return compare(a.busiestLink, b.busiestLink) || compare(shared(a), shared(b)) || compare(a.hopBytes, b.hopBytes);
}

/** Whether a figure is at its lower bound, which allows for rounding. */
export function reaches(figure: number, bound: number): boolean {
  return figure <= bound * (1 + 1e-6);
}

/** Whether what is left above a lower bound is too little to search for. */
export function isNear(figure: number, bound: number): boolean {
  return figure <= bound * 1.015;
}

/** The best candidate, and the earliest of equals. */
export function bestPlacement(job: Job, candidates: readonly Placement[]): Placement {
  const scored = candidates.map((placement) => ({ placement, metrics: measure(job, placement) }));
  return scored.reduce((best, next) => (isBetter(next.metrics, best.metrics) ? next : best)).placement;
}
