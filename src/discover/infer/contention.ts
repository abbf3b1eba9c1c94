// Looks for the traffic that a fabric carries worst, by keeping the slow flows of each round and dealing the rest anew.
// One random round is not enough: between two leaves only half of its flows cross, which a taper of 2:1 just carries.
import type { Random } from '../../support/random.js';
import { type FlowTimer, isSlow, Round, rateAtShare, type TimedFlow } from './flows.js';

/** The larger the leaves, the less a random round strays from the mean, and the longer the first hint takes. */
const ROUNDS = { least: 12, perDoubling: 3 };
/** Noise does not slow one flow in this many rounds in a row. */
const STREAK = 3;
/** One slow node explains two slow flows. */
const FEWEST_SLOW_FLOWS = 3;
const LEAST_SLOW_SHARE = 0.02;
/** With this share of the flows slow, there is little left to gain. */
const ENOUGH_SLOW_SHARE = 0.85;
const HINT_OF_SLOWNESS = 0.95;

/** Some nodes, numbered from 0, and the means to probe the network between them. */
export interface Probing {
  size: number;
  timer: FlowTimer;
  random: Random;
  /** Of a flow that nothing hinders. */
  linkRate: number;
}

export interface Contention {
  /** Unset if a bound came before the answer. */
  exists?: boolean;
  rounds: TimedFlow[][];
}

export async function findContention({ size, timer, random, linkRate }: Probing): Promise<Contention> {
  const rounds: TimedFlow[][] = [];
  let kept: TimedFlow[] = [];
  let streaks = new Map<number, number>();
  let exists = false;
  const needed = Math.max(FEWEST_SLOW_FLOWS, LEAST_SLOW_SHARE * size);
  const mostRounds = Math.max(ROUNDS.least, ROUNDS.perDoubling * Math.log2(size));
  // What turns up in the last rounds gets the time to prove itself.
  while (rounds.length < mostRounds + (!exists && streaks.size >= needed ? STREAK : 0)) {
    const round = new Round(size);
    for (const flow of kept) round.add(flow);
    const flows = await timer(round.fill(random));
    if (flows === undefined) return { exists: exists || undefined, rounds };
    rounds.push(flows);
    const slow = flows.filter((flow) => isSlow(flow, linkRate));
    const before = streaks;
    streaks = new Map(slow.map(({ source }) => [source, 1 + (before.get(source) ?? 0)]));
    const lasting = [...streaks.values()].filter((streak) => streak >= STREAK).length;
    exists ||= lasting >= needed;
    if (exists && slow.length >= ENOUGH_SLOW_SHARE * size) break;
    const slowish = Math.min(rateAtShare(flows, 0.5), HINT_OF_SLOWNESS * rateAtShare(flows, 0.75));
    kept = flows.filter((flow) => isSlow(flow, linkRate) || flow.rate < slowish);
  }
  return { exists, rounds };
}
