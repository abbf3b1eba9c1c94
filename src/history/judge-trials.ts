// Judges the trials of `splace compare`, which all ran on the same nodes.
import { meanOf, minimumBy } from '../support/arrays.js';
import type { Candidate } from './choices.js';
import type { Measurement } from './past-run.js';
import { differenceOf, isSlower, type Sample, sharedVariance } from './statistics.js';

export interface Trial {
  seconds: number;
  /** It was ended at `--trial-time`. */
  wasStopped: boolean;
  measured?: Measurement;
}

export interface Entrant extends Candidate {
  trials: Trial[];
  failures: number;
}

export interface Judged extends Candidate {
  seconds: number[];
  failures: number;
  /** Against the first candidate. */
  verdict: 'baseline' | 'faster' | 'slower' | 'no clear difference' | 'failed';
  isSlowerThanBest: boolean;
}

export interface Judgement {
  candidates: Judged[];
  /** The fastest of those that are clearly faster than the first, or else the first. */
  best: Judged;
  /** Trials were stopped, so the seconds are those that each needed for the first one's mean traffic. */
  isByProgress: boolean;
}

/** The first entrant is the baseline, and has a trial. If any trial was stopped, all have a measurement. */
export function judgeTrials(entrants: readonly Entrant[]): Judgement {
  const isByProgress = entrants.some(({ trials }) => trials.some(({ wasStopped }) => wasStopped));
  const volume = meanOf(entrants[0].trials.map(({ measured }) => measured?.volume ?? 0));
  const secondsOf = ({ seconds, measured }: Trial): number =>
    isByProgress && measured ? (measured.elapsed * volume) / measured.volume : seconds;
  const times = entrants.map(({ trials }) => trials.map(secondsOf));
  const samples = times.map((row) =>
    row.map((time): Sample => ({ seconds: time, logTime: Math.log(time), variance: 0 })),
  );
  const shared = sharedVariance(samples);
  const loses = (one: number, other: number): boolean =>
    times[one].length === 0 ||
    (times[other].length > 0 && isSlower(differenceOf(samples[one], samples[other], shared), 'clear'));
  const winners = [...entrants.keys()].filter((index) => loses(0, index));
  const best = winners.length > 0 ? minimumBy(winners, (index) => meanOf(times[index])) : 0;
  const verdictOf = (index: number): Judged['verdict'] => {
    if (index === 0 || times[index].length === 0) return index === 0 ? 'baseline' : 'failed';
    return winners.includes(index) ? 'faster' : loses(index, 0) ? 'slower' : 'no clear difference';
  };
  const candidates = entrants.map(({ choices, failures }, index) => ({
    choices,
    seconds: times[index],
    failures,
    verdict: verdictOf(index),
    isSlowerThanBest: loses(index, best),
  }));
  return { candidates, best: candidates[best], isByProgress };
}
