// Tells a difference between timings from their noise. Times are compared as logarithms, so differences are ratios.
import { meanOf, sum } from '../support/arrays.js';

/** Runs are taken to vary by this much until their own spread says otherwise. It weighs as much as three of them. */
const USUAL_SPREAD = 0.04;
const USUAL_WEIGHT = 3;
/** Start-up and the operating system move any timing by about this many seconds, however short it is. */
const JITTER_SECONDS = 0.1;
/** A smaller difference is not worth acting on, however sure it is. */
const SMALLEST_DIFFERENCE = 0.02;
const STANDARD_ERRORS = { likely: 1, clear: 2.6 };

export interface Sample {
  /** As measured, and as it is compared, which may be for other traffic or nodes. */
  seconds: number;
  logTime: number;
  /** What this one is known to have beyond the noise that all runs share. */
  variance: number;
}

export interface Difference {
  /** The logarithm of the first's time over the second's. */
  logRatio: number;
  standardError: number;
}

/** The variance that runs share, pooled over groups of runs that were alike. */
export function sharedVariance(groups: readonly Sample[][]): number {
  let excess = USUAL_WEIGHT * USUAL_SPREAD ** 2;
  let weight = USUAL_WEIGHT;
  for (const samples of groups.filter(({ length }) => length > 1)) {
    const mean = meanOf(samples.map(({ logTime }) => logTime));
    const squares = sum(samples.map(({ logTime }) => (logTime - mean) ** 2));
    const explained = samples.map(({ seconds, variance }) => variance + (JITTER_SECONDS / seconds) ** 2);
    const known = sum(explained) * (1 - 1 / samples.length);
    excess += Math.max(0, squares - known);
    weight += samples.length - 1;
  }
  return excess / weight;
}

export function differenceOf(first: readonly Sample[], second: readonly Sample[], shared: number): Difference {
  const a = weightedMean(first, shared);
  const b = weightedMean(second, shared);
  const logRatio = a.logTime - b.logTime;
  // Jitter is in seconds. Over the logarithmic mean of the two times, it stands to `logRatio` as to their difference.
  const gap = Math.max(Math.abs(logRatio), 1e-9);
  const [slower, faster] = logRatio > 0 ? [a, b] : [b, a];
  const between = (Math.min(slower.seconds, faster.seconds * Math.exp(gap)) * -Math.expm1(-gap)) / gap;
  const jitter = (JITTER_SECONDS / between) ** 2 * (1 / first.length + 1 / second.length);
  return { logRatio, standardError: Math.sqrt(a.variance + b.variance + jitter) };
}

export function isSlower({ logRatio, standardError }: Difference, certainty: keyof typeof STANDARD_ERRORS): boolean {
  return logRatio > Math.max(SMALLEST_DIFFERENCE, STANDARD_ERRORS[certainty] * standardError);
}

export function isClear(difference: Difference): boolean {
  return isSlower({ ...difference, logRatio: Math.abs(difference.logRatio) }, 'clear');
}

export function weightedMean(samples: readonly Sample[], shared: number): Sample {
  const weights = samples.map(({ variance }) => 1 / (shared + variance));
  const total = sum(weights);
  return {
    seconds: meanOf(samples.map(({ seconds }) => seconds)),
    logTime: sum(samples.map(({ logTime }, index) => logTime * weights[index])) / total,
    variance: 1 / total,
  };
}
