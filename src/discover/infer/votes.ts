import { isSlow, type TimedFlow } from './flows.js';

/** Before there are votes, one in ten is taken to be wrong. That weighs as much as ten of them. */
const USUAL_ERROR = 0.1;
const USUAL_WEIGHT = 10;
/** Votes are judged by groups that they have made themselves, which flatters them. */
const LEAST_ERROR = 0.02;
const MOST_ERROR = 0.35;

/** What is known of one member and some others. A partner may come several times, and its weights then add up. */
export interface Ties {
  partners: readonly number[];
  /** Logarithms of the odds that the two share a leaf. */
  weights: readonly number[];
}

/** While the uplinks are full, a fast flow is a vote that its two nodes share a leaf, and a slow one that they do not. */
export class Votes {
  private readonly nodes: { partners: number[]; wasSlow: boolean[] }[];

  constructor(
    size: number,
    private readonly linkRate: number,
  ) {
    this.nodes = Array.from({ length: size }, () => ({ partners: [], wasSlow: [] }));
  }

  add(flows: readonly TimedFlow[]): void {
    for (const flow of flows) {
      const [source, target] = [this.nodes[flow.source], this.nodes[flow.target]];
      source.partners.push(flow.target);
      target.partners.push(flow.source);
      for (const { wasSlow } of [source, target]) wasSlow.push(isSlow(flow, this.linkRate));
    }
  }

  /** The ties of each node. A vote counts for less the more often votes of its kind have gone against these groups. */
  weigh(groupOf: Int32Array): Ties[] {
    const within = { fast: 0, slow: 0 };
    const between = { fast: 0, slow: 0 };
    for (const [node, { partners, wasSlow }] of this.nodes.entries()) {
      for (let index = 0; index < partners.length; index++) {
        if (partners[index] < node) continue;
        const total = groupOf[node] === groupOf[partners[index]] ? within : between;
        if (wasSlow[index]) total.slow++;
        else total.fast++;
      }
    }
    const falseSlow = errorRate(within.slow, within.fast);
    const falseFast = errorRate(between.fast, between.slow);
    const ofFast = Math.log((1 - falseSlow) / falseFast);
    const ofSlow = Math.log(falseSlow / (1 - falseFast));
    return this.nodes.map(({ partners, wasSlow }) => ({
      partners,
      weights: wasSlow.map((slow) => (slow ? ofSlow : ofFast)),
    }));
  }
}

function errorRate(wrong: number, right: number): number {
  const rate = (wrong + USUAL_ERROR * USUAL_WEIGHT) / (wrong + right + USUAL_WEIGHT);
  return Math.min(MOST_ERROR, Math.max(LEAST_ERROR, rate));
}
