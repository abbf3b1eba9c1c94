import { sum } from '../support/arrays.js';

/** No phase counts for more than this many times the usual, or for less than its inverse. */
const MOST_WEIGHT = 2;

export interface TimedPhase {
  /** Measured, and predicted for the placement of that run. */
  seconds: number;
  busiestLink: number;
}

/** How long a byte on each phase's busiest link took, against what is usual in that run. A phase that tells nothing gets 1. */
export function weighPhases(phases: readonly TimedPhase[]): number[] {
  const tells = ({ seconds, busiestLink }: TimedPhase): boolean => seconds > 0 && busiestLink > 0;
  const paceOf = ({ seconds, busiestLink }: TimedPhase): number => seconds / busiestLink;
  const told = phases.filter(tells).sort((a, b) => paceOf(a) - paceOf(b));
  // The median by bytes, since a few tiny messages at which ranks wait can take longer than all the transfers.
  let left = sum(told.map(({ busiestLink }) => busiestLink)) / 2;
  const usual = told.find(({ busiestLink }) => {
    left -= busiestLink;
    return left <= 0;
  });
  return phases.map((phase) => (usual && tells(phase) ? weightOf(paceOf(phase) / paceOf(usual)) : 1));
}

/**
 * A phase that is far slower than its bytes explain is bound by latency, or waits in a way that the profile could not tell
 * from transfer. Lighter links would cure neither, so its weight falls back to 1.
 */
function weightOf(slowness: number): number {
  return slowness <= MOST_WEIGHT ? Math.max(1 / MOST_WEIGHT, slowness) : Math.max(1, MOST_WEIGHT ** 2 / slowness);
}
