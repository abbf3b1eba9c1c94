// Goes through the earlier runs in order, and finds which candidate leads and which have been dropped. Each decision is
// made as it was then, from the runs before it and for that run's nodes, so every later run comes to the same one.
import { meanOf, minimumBy } from '../support/arrays.js';
import { type Candidate, predictedOf, predictionsOf, sharesChoice } from './choices.js';
import type { Comparison, HistoryEntry, PastRun } from './past-run.js';
import { type Difference, differenceOf, isSlower, type Sample, sharedVariance, weightedMean } from './statistics.js';

/** A candidate that is neither dropped nor leading after this many runs is as good as the leader. */
export const RACE_RUNS = 4;
/** A machine changes, so only a candidate's latest runs count. */
const LATEST_RUNS = 12;
/** The doubt that other nodes add, and the share of a correction for them that may be wrong. */
const OTHER_NODES_SPREAD = 0.03;
const CORRECTION_SPREAD = 0.3;
/** The doubt that is added where one candidate's runs were e times as long as the other's, since start-up weighs less. */
const LENGTH_SPREAD = 0.05;

/** Some nodes, and what is predicted for them. */
type Allocation = Pick<PastRun, 'hosts' | 'predicted'>;

interface Timing extends Sample {
  logVolume: number;
  /** What has been added to `logTime` for other nodes. */
  correction: number;
}

export class Standings<C extends Candidate = Candidate> {
  /** Unset until something has been measured. */
  leader?: C;
  /** Each with the one that it was clearly slower than. */
  readonly dropped = new Map<C, C>();
  /** The latest. It went by the clock, so on its own nodes no later run overrules it. */
  private comparison?: Comparison;
  private readonly runs = new Map<C, PastRun[]>();
  /** The runs, scaled to `allocation` by what was predicted there and for their own nodes. */
  private timings = new Map<C, Timing[]>();
  private variance = 0;
  private allocation: Allocation;

  /** `hosts` are today's. */
  constructor(
    readonly candidates: readonly C[],
    hosts: string,
    entries: readonly HistoryEntry[],
  ) {
    const today = { hosts, predicted: predictionsOf(candidates) };
    this.allocation = today;
    for (const entry of entries) this.add(entry);
    this.scaleTo(today);
    // Other nodes are a change, so a dropped candidate that is likely to win on them gets another chance.
    const mayReturn = (other: C): boolean => this.dropped.has(other) && !this.hasRunHere(other);
    if (this.leader) this.leadWith(this.overtaking(this.leader, mayReturn));
  }

  add(entry: HistoryEntry): void {
    if (entry.kind === 'comparison') this.addComparison(entry);
    else if (entry.measured?.inMpi && entry.measured.volume)
      for (const candidate of this.candidates) if (sharesChoice(candidate, entry)) this.addRun(candidate, entry);
  }

  runsOf(candidate: C): number {
    return this.runs.get(candidate)?.length ?? 0;
  }

  hasRunHere(candidate: C): boolean {
    return this.runs.get(candidate)?.some(({ hosts }) => hosts === this.allocation.hosts) ?? false;
  }

  wasCompared(candidate: C): boolean {
    const { comparison, allocation } = this;
    return comparison?.hosts === allocation.hosts && sharesChoice(candidate, { choices: comparison.compared });
  }

  /** In time in MPI for the same traffic. Both must have been measured. */
  difference(first: C, second: C): Difference {
    const a = this.timings.get(first) ?? [];
    const b = this.timings.get(second) ?? [];
    const { logRatio, standardError } = differenceOf(a, b, this.variance);
    const gapIn = (key: keyof Timing): number => meanOf(a.map((one) => one[key])) - meanOf(b.map((one) => one[key]));
    const doubts = [LENGTH_SPREAD * gapIn('logVolume'), CORRECTION_SPREAD * gapIn('correction')];
    return { logRatio, standardError: Math.hypot(standardError, ...doubts) };
  }

  /** What a candidate that has been measured would spend in MPI for this much traffic. */
  secondsFor(candidate: C, volume: number): number {
    return volume * Math.exp(weightedMean(this.timings.get(candidate) ?? [], this.variance).logTime);
  }

  /** The fastest of the others that have been measured, if this one has been. */
  bestOther(candidate: C): C | undefined {
    const others = [...this.runs.keys()].filter((other) => other !== candidate);
    if (others.length === 0 || this.runsOf(candidate) === 0) return undefined;
    return minimumBy(others, (other) => this.difference(other, candidate).logRatio);
  }

  private addRun(candidate: C, run: PastRun): void {
    this.runs.set(candidate, [...(this.runs.get(candidate) ?? []), run].slice(-LATEST_RUNS));
    this.scaleTo(run);
    const { leader = candidate } = this;
    // While the clock does not speak against it, the prediction decides.
    const isPromising =
      this.runsOf(candidate) === 1 &&
      this.rivalsOf(leader).includes(candidate) &&
      (predictedOf(candidate, run) ?? Number.NaN) < (predictedOf(leader, run) ?? Number.NaN);
    const favourite = isPromising && !isSlower(this.difference(candidate, leader), 'likely') ? candidate : leader;
    // Equals would take the lead in turns for ever, were a likely difference still enough once both are well known.
    const isRacing = (other: C): boolean =>
      !this.dropped.has(other) && (other === candidate || this.runsOf(favourite) <= RACE_RUNS);
    const next = this.overtaking(favourite, isRacing);
    this.leadWith(next);
    for (const other of this.rivalsOf(next))
      if (!this.dropped.has(other) && isSlower(this.difference(other, next), 'clear')) this.dropped.set(other, next);
  }

  /** The fastest of those that beat the leader, or else the leader. */
  private overtaking(leader: C, isLikelyEnough: (other: C) => boolean): C {
    const faster = this.rivalsOf(leader).filter((other) =>
      isSlower(this.difference(leader, other), isLikelyEnough(other) ? 'likely' : 'clear'),
    );
    return faster.length === 0 ? leader : minimumBy(faster, (other) => this.difference(other, leader).logRatio);
  }

  private leadWith(candidate: C): void {
    this.leader = candidate;
    this.dropped.delete(candidate);
  }

  private rivalsOf(candidate: C): C[] {
    const isOpen = (other: C): boolean =>
      other !== candidate && ![candidate, other].every((one) => this.wasCompared(one));
    return this.runsOf(candidate) === 0 ? [] : [...this.runs.keys()].filter(isOpen);
  }

  private addComparison(comparison: Comparison): void {
    const among = (choices: Candidate['choices']): C[] =>
      this.candidates.filter((candidate) => sharesChoice(candidate, { choices }));
    const winners = among(comparison.winner);
    if (winners.length === 0) return;
    const winner = minimumBy(winners, ({ predicted = 0 }) => predicted);
    this.comparison = comparison;
    this.dropped.clear();
    for (const loser of among(comparison.slower)) this.dropped.set(loser, winner);
    this.leadWith(winner);
  }

  private scaleTo(allocation: Allocation): void {
    this.allocation = allocation;
    const timings = [...this.runs].map(
      ([one, runs]) => [one, runs.map((run) => timingOf(one, run, allocation))] as const,
    );
    this.timings = new Map(timings);
    this.variance = sharedVariance([...this.timings.values()]);
  }
}

function timingOf(candidate: Candidate, run: PastRun, allocation: Allocation): Timing {
  const { inMpi = 0, volume = 0 } = run.measured ?? {};
  const isHere = run.hosts === allocation.hosts;
  const here = predictedOf(candidate, allocation);
  const there = predictedOf(run, run);
  const correction = here && there && !isHere ? Math.log(here / there) : 0;
  return {
    seconds: inMpi,
    logTime: Math.log(inMpi / volume) + correction,
    variance: isHere ? 0 : OTHER_NODES_SPREAD ** 2,
    logVolume: Math.log(volume),
    correction,
  };
}
