import type { Traffic } from '../pattern/traffic.js';

/** Traffic that flows at one time. The next phase waits for its busiest link. */
export interface Phase {
  traffic: Traffic;
  /** How long a byte on that link takes, against the other phases. */
  weight: number;
}

/** A job's traffic, phase by phase. A library's collectives may go through a leader on each node, so it takes a placement. */
export interface Phasing {
  under(nodeOf: Int32Array): Phase[];
  /** Whether the messages really differ between placements that give each node as many ranks as this one. */
  hasLeaders(nodeOf: Int32Array): boolean;
}

export function timeOf(phases: readonly Phase[], busiestLinkOf: (traffic: Traffic) => number): number {
  return phases.reduce((time, { traffic, weight }) => time + weight * busiestLinkOf(traffic), 0);
}
