// Says which groups are worth a vote, where there are too many to try all pairs. In a lull some groups are half idle,
// and all on their leaves then run faster. So rates on one leaf rise and fall together, and a number of lulls that
// grows as log n tells the leaves apart. The larger the groups have grown, the more their rates swing.
import { meanOf } from '../../support/arrays.js';
import type { Probing } from './contention.js';
import { Round } from './flows.js';
import type { Grouping } from './grouping.js';

/** Of the groups, and of the nodes of each. Were a group wholly idle, all that ran would be slowed alike. */
const IDLE_SHARE = 0.5;
/** The idleness of a group of this size says as much about its leaf as its rates do. */
const TELLING_SIZE = 6;
/** A stalled flow would otherwise outweigh all the rest. */
const LARGEST_SWING = 0.5;

export class Lulls {
  /** For each lull and node, the logarithm of its rate over the mean, or NaN if it was idle. */
  private readonly swings: Float32Array[] = [];

  get count(): number {
    return this.swings.length;
  }

  /** Times one more, and says whether the bounds allowed it. */
  async add({ size, timer, random }: Probing, { groups, groupOf }: Grouping): Promise<boolean> {
    const isIdle = (): boolean => random.fraction() < IDLE_SHARE;
    const active = groups.flatMap((nodes) => (isIdle() ? nodes.filter(() => !isIdle()) : nodes));
    const flows = await timer(new Round(size).fill(random, groupOf, active));
    if (flows === undefined) return false;
    const logs = flows.map(({ rate }) => Math.log(1 + rate));
    const mean = meanOf(logs);
    const swings = new Float32Array(size).fill(Number.NaN);
    for (const [index, { source, target }] of flows.entries()) {
      const half = Math.max(-LARGEST_SWING, Math.min(LARGEST_SWING, logs[index] - mean)) / 2;
      for (const node of [source, target]) swings[node] = (swings[node] || 0) + half;
    }
    this.swings.push(swings);
    return true;
  }

  /** For each group, the most alike of those that `isOpen` accepts. The most alike pairs come first. */
  likeliestPairs(groups: number[][], isOpen: (a: number, b: number) => boolean): [number, number][] {
    const signatures = groups.map((nodes) => this.signatureOf(nodes));
    const best = groups.map((_, group) => ({ group, rival: -1, likeness: Number.NEGATIVE_INFINITY }));
    const offer = (group: number, rival: number, likeness: number): void => {
      if (likeness > best[group].likeness && isOpen(group, rival)) best[group] = { group, rival, likeness };
    };
    for (let a = 0; a < groups.length; a++) {
      for (let b = 0; b < a; b++) {
        const likeness = dot(signatures[a], signatures[b]);
        offer(a, b, likeness);
        offer(b, a, likeness);
      }
    }
    return best
      .filter(({ group, rival }) => rival >= 0 && (best[rival].rival !== group || group < rival))
      .sort((a, b) => b.likeness - a.likeness)
      .map(({ group, rival }) => [group, rival]);
  }

  /** How empty the group's leaf seems in each lull. */
  private signatureOf(nodes: number[]): Float64Array {
    const seen = this.swings.map((swings) => nodes.map((node) => swings[node]).filter((swing) => !Number.isNaN(swing)));
    const rates = standardised(seen.map(meanOf));
    const idleness = standardised(seen.map(({ length }) => -length));
    const weight = nodes.length / (nodes.length + TELLING_SIZE);
    return standardised([...rates].map((rate, lull) => (1 - weight) * rate + weight * idleness[lull]));
  }
}

/** With a mean of 0 and a length of 1. What is not a number counts as the mean. */
function standardised(values: number[]): Float64Array {
  const mean = meanOf(values.filter((value) => !Number.isNaN(value)));
  const centred = Float64Array.from(values, (value) => value - mean || 0);
  const length = Math.sqrt(dot(centred, centred)) || 1;
  return centred.map((value) => value / length);
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let index = 0; index < a.length; index++) total += a[index] * b[index];
  return total;
}
