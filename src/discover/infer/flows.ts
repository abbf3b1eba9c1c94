import { range } from '../../support/arrays.js';
import type { Random } from '../../support/random.js';

/** One probe: a stream from one node to another, as fast as it will go. Nodes are numbered from 0. */
export interface Flow {
  source: number;
  target: number;
}

export interface TimedFlow extends Flow {
  /** In bytes a second. */
  rate: number;
}

/**
 * Runs one round: flows that start and end together, of which no two have the same source or the same target. So flows
 * never share a node's link, and whatever slows them lies between switches. Gives nothing once a bound is reached.
 */
export type FlowTimer = (flows: readonly Flow[]) => Promise<TimedFlow[] | undefined>;

/** A flow with less than this share of a link's rate was slowed. Noise stays above it, and a taper of 3:2 falls below. */
const FAST_SHARE = 0.8;
const TRIES_FOR_A_TARGET = 8;

export function isSlow({ rate }: Pick<TimedFlow, 'rate'>, linkRate: number): boolean {
  return rate < FAST_SHARE * linkRate;
}

/** A round that is being put together. */
export class Round {
  readonly flows: Flow[] = [];
  private readonly sends: Uint8Array;
  private readonly receives: Uint8Array;

  constructor(private readonly size: number) {
    this.sends = new Uint8Array(size);
    this.receives = new Uint8Array(size);
  }

  maySend = (node: number): boolean => this.sends[node] === 0;
  mayReceive = (node: number): boolean => this.receives[node] === 0;

  /** Says whether there was room for it. */
  add({ source, target }: Flow): boolean {
    if (source === target || !this.maySend(source) || !this.mayReceive(target)) return false;
    this.sends[source] = 1;
    this.receives[target] = 1;
    this.flows.push({ source, target });
    return true;
  }

  /** Gives random flows to those of the `nodes` that lack them, if it can between nodes that are not of one group. */
  fill(random: Random, groupOf = range(this.size), nodes = [...range(this.size)]): Flow[] {
    const targets = nodes.filter(this.mayReceive);
    for (const source of shuffled(nodes.filter(this.maySend), random)) {
      let index = random.below(targets.length);
      for (let tries = 1; tries < TRIES_FOR_A_TARGET && groupOf[targets[index]] === groupOf[source]; tries++)
        index = (index + 1) % targets.length;
      if (!this.add({ source, target: targets[index] })) continue;
      targets[index] = targets[targets.length - 1];
      targets.pop();
    }
    return this.flows;
  }
}

export function shuffled<T>(items: Iterable<T>, random: Random): T[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = random.below(last + 1);
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

/** The rate that this share of the flows fall below. */
export function rateAtShare(flows: readonly { rate: number }[], share: number): number {
  return Float64Array.from(flows, ({ rate }) => rate).sort()[Math.floor(share * flows.length)];
}
