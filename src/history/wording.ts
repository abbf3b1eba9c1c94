// What `--pattern auto` says before and after a run.
import { type Candidate, labelOf } from './choices.js';
import type { Chosen } from './choose.js';
import type { Lesson } from './learn.js';
import { shareInMpi } from './measure.js';
import type { Measurement } from './past-run.js';
import type { Standings } from './standings.js';
import { isClear } from './statistics.js';

/** With a smaller share of its time in MPI, even a network that cost nothing would gain a job little. */
const SMALL_SHARE = 0.1;

export function formatSeconds(seconds: number): string {
  return `${seconds.toFixed(seconds < 9.995 ? 2 : seconds < 99.95 ? 1 : 0)} s`;
}

export function formatPercent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function describeChoice({ candidate, reason, standings }: Chosen<Candidate>): string {
  const label = labelOf(candidate);
  const leader = labelOf(standings.leader ?? candidate);
  return {
    'no-gain': `keeping ${label}, since no gain is predicted from another`,
    predicted: `taking ${label}, which is predicted to be faster`,
    baseline: `timing ${label} once, to compare ${leader} with`,
    trial: `trying ${label}, to compare it with ${leader}, the fastest so far`,
    leader: `keeping ${label}, since nothing has measured faster`,
  }[reason];
}

export function describeLesson({ kind, id, change = 0 }: Lesson): string | undefined {
  return {
    nothing: undefined,
    confirmed: undefined,
    first: `kept profile ${id} for the next run`,
    renewed: `kept profile ${id} of this run, which also has its times, for the next`,
    changed: `the traffic has changed, with ${formatPercent(change)} of its bytes elsewhere; kept profile ${id} of this run for the next`,
  }[kind];
}

export function describeDrop(standings: Standings, candidate: Candidate, faster: Candidate): string {
  const more = Math.expm1(standings.difference(candidate, faster).logRatio);
  return `${labelOf(candidate)} is dropped, since it spent ${formatPercent(more)} more time in MPI than ${labelOf(faster)}`;
}

/** A run's last line. `standings` have this run in them, as one of `candidate`'s. */
export function describeTime(
  seconds: number,
  measured?: Measurement,
  ranked?: { standings: Standings; candidate: Candidate },
): string {
  const took = `the run took ${formatSeconds(seconds)}`;
  if (measured === undefined) return took;
  const share = shareInMpi(measured);
  const limit = share < SMALL_SHARE ? ', so placement cannot help much' : '';
  const against = ranked ? `; ${describeDifference(ranked.standings, ranked.candidate, measured)}` : '';
  return `${took}, with ${formatPercent(share)} in MPI${limit}${against}`;
}

function describeDifference(standings: Standings, candidate: Candidate, { volume }: Measurement): string {
  const other = standings.bestOther(candidate);
  if (other === undefined) return 'no other choice has been measured';
  const difference = standings.difference(other, candidate);
  if (!isClear(difference)) return `no clear difference from ${labelOf(other)}`;
  const saved = standings.secondsFor(other, volume) - standings.secondsFor(candidate, volume);
  const where = [candidate, other].every((one) => standings.hasRunHere(one)) ? '' : ', judged from runs on other nodes';
  return `${formatSeconds(Math.abs(saved))} ${saved > 0 ? 'faster' : 'slower'} than ${labelOf(other)}${where}`;
}
