// Chooses how the next run goes. It reads no file: all that it knows is in its arguments.
import { minimumBy } from '../support/arrays.js';
import { type Candidate, sharesChoice, sharesPlacement } from './choices.js';
import { type HistoryEntry, runsIn } from './past-run.js';
import { RACE_RUNS, Standings } from './standings.js';

/** A gain is predicted if the traffic takes this much less time, and the whole run this much less. */
const LEAST_GAIN = { traffic: 0.03, run: 0.01 };
/** The leader has this many runs before any is spent on a candidate that is predicted to lose to it. */
const LEADER_RUNS = 3;
/** With less time in MPI than this, no run could show a difference that is worth having. */
const LEAST_SECONDS_IN_MPI = 1;
/** A candidate that has left no measurement twice in this many runs may be the cause, and is passed over for a while. */
const RECENT_RUNS = 10;

export interface Situation<C extends Candidate> {
  /** The first is what the others have to beat: Slurm's order, unless the user has named a mapper or an algorithm. */
  candidates: readonly C[];
  hosts: string;
  entries: readonly HistoryEntry[];
  /** Of the run that made the profile. */
  shareInMpi?: number;
}

export type Reason = 'no-gain' | 'predicted' | 'baseline' | 'trial' | 'leader';

export interface Chosen<C extends Candidate> {
  candidate: C;
  reason: Reason;
  standings: Standings<C>;
}

export function choose<C extends Candidate>(situation: Situation<C>): Chosen<C> {
  const { candidates, hosts, entries, shareInMpi = 1 } = situation;
  const [baseline] = candidates;
  const standings = new Standings(candidates, hosts, entries);
  const { leader } = standings;
  const chosen = (candidate: C, reason: Reason): Chosen<C> => ({ candidate, reason, standings });
  const gainOver = (other: C, { predicted }: C): number =>
    other.predicted && predicted !== undefined ? 1 - predicted / other.predicted : 0;
  const isBetterThan = (other: C, candidate: C): boolean =>
    gainOver(other, candidate) >= Math.max(LEAST_GAIN.traffic, LEAST_GAIN.run / shareInMpi);
  // Of those that are predicted to be about as good as the best, the simplest.
  const bestOf = (some: C[]): C => {
    const best = minimumBy(some, (candidate) => -gainOver(baseline, candidate));
    return some.find((candidate) => gainOver(candidate, best) < LEAST_GAIN.traffic) ?? best;
  };
  const isOpen = (candidate: C): boolean =>
    !standings.dropped.has(candidate) && !standings.wasCompared(candidate) && !keepsFailing(candidate, entries);
  const hopeful = candidates.filter((candidate) => isBetterThan(baseline, candidate));
  const untried = hopeful.filter((candidate) => isOpen(candidate) && standings.runsOf(candidate) === 0);

  if (leader === undefined)
    return untried.length > 0 ? chosen(bestOf(untried), 'predicted') : chosen(baseline, 'no-gain');
  if (standings.runsOf(baseline) === 0 && isOpen(baseline)) return chosen(baseline, 'baseline');
  // A placement that has lost once is not to be trusted with or without schedules.
  const hasLost = (candidate: C): boolean =>
    candidates.some((other) => other !== leader && standings.runsOf(other) > 0 && sharesPlacement(other, candidate)) &&
    !sharesPlacement(candidate, leader);
  const promising = untried.filter((candidate) => isBetterThan(leader, candidate) && !hasLost(candidate));
  if (promising.length > 0) return chosen(bestOf(promising), 'predicted');
  const inMpi = runsIn(entries).findLast(({ measured }) => measured)?.measured?.inMpi ?? 0;
  const rivals = [baseline, ...hopeful].filter(
    (candidate) => candidate !== leader && isOpen(candidate) && standings.runsOf(candidate) < RACE_RUNS,
  );
  if (rivals.length > 0 && standings.runsOf(leader) >= LEADER_RUNS && inMpi >= LEAST_SECONDS_IN_MPI)
    return chosen(bestOf(rivals), 'trial');
  return chosen(leader, leader === baseline && hopeful.length === 0 ? 'no-gain' : 'leader');
}

function keepsFailing(candidate: Candidate, entries: readonly HistoryEntry[]): boolean {
  const runs = runsIn(entries)
    .slice(-RECENT_RUNS)
    .filter((run) => sharesChoice(run, candidate));
  return runs.length >= 2 && runs.every(({ measured }) => measured === undefined);
}
