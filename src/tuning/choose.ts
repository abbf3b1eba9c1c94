// Chooses among the library's own algorithms by the cost model of schedules, and by the same margin.
import type { Pattern } from '../pattern/pattern.js';
import type { CostContext } from '../schedule/algorithm.js';
import { cheapest } from '../schedule/choose/choose.js';
import { Choosers } from '../schedule/choose/choosers.js';
import type { CallSeconds, ScheduleChooser } from '../schedule/choose/schedule-chooser.js';
import { MOST_RING_NODES } from '../schedule/dense/methods.js';
import { isLarge, jobsThatMatter } from '../schedule/importance.js';
import type { Calls, ScheduleJob } from '../schedule/job.js';
import { jobsOf } from '../schedule/jobs.js';
import { groupBy, largest, sum } from '../support/arrays.js';
import { type CallGroup, groupCalls, type PricedCalls } from './groups.js';
import { AlgorithmPricer, isTunedJob, type TunedJob } from './pricer.js';
import type { LibraryAlgorithm } from './tuner.js';
import type { TunableLibrary, TunedCollective, TuningRule } from './tuning.js';

/** Receive slots or messages, over all communicators and roots that are priced. More would take longer than most jobs gain. */
const MOST_WORK = 2 ** 19;
/** A rule that brings less than this share of what all rules do is not worth departing from the default. */
const LEAST_SHARE = 0.01;

export interface TuningScope {
  library: TunableLibrary;
  /** The collectives whose algorithm may change. */
  collectives: readonly TunedCollective[];
  /** Of the collectives that descriptions name, only these are called. */
  called?: readonly string[];
}

export interface TuningSaving {
  job: ScheduleJob;
  /** Nothing for calls that keep the default. */
  secondsOf(calls: Calls): CallSeconds | undefined;
}

interface Winner extends CallGroup {
  algorithm: LibraryAlgorithm;
  saved: number;
}

export function chooseRules(
  patterns: readonly Pattern[],
  context: CostContext,
  scope: TuningScope,
): { rules: TuningRule[]; savings: TuningSaving[] } {
  const jobs = tunedJobs(patterns, context, scope);
  const [alike, choosers] = [new Choosers(), new Map<string, ScheduleChooser>()];
  const pricers = jobsThatMatter(jobs, jobs, patterns, context).map((job) => {
    const model = isLarge(context) ? alike.firstLike(job) : job;
    return new AlgorithmPricer(job, scope.library, context.layout.nodeOf, { model, choosers });
  });
  const found = affordable(groupCalls(pricers)).flatMap((group) => winnerOf(group) ?? []);
  const least = LEAST_SHARE * sum(found.map(({ saved }) => saved));
  const winners = found.filter(({ saved }) => saved >= least);
  return {
    rules: winners.map(({ collective, algorithm, scope }) => ({
      collective,
      algorithm: algorithm.name,
      ...(scope && { scope }),
    })),
    savings: savingsOf(winners),
  };
}

/** The irregular forms have algorithms of their own, so their calls are left out. */
function tunedJobs(
  patterns: readonly Pattern[],
  context: CostContext,
  { collectives, called }: TuningScope,
): TunedJob[] {
  const isTuned = (name: string): boolean => collectives.some((collective) => collective === name);
  const regular = patterns.map(({ profile, ...pattern }) => ({
    ...pattern,
    profile: profile && {
      ...profile,
      topologies: [],
      collectives: profile.collectives.filter(({ operation }) => isTuned(operation)),
    },
  }));
  const names = collectives.filter((name) => called?.includes(name) ?? true);
  return jobsOf(regular, context, names).filter(isTunedJob);
}

/** Those with the most bytes come first. */
function affordable(groups: CallGroup[]): CallGroup[] {
  const bytesOf = ({ members }: CallGroup): number => sum(members.map(({ bytes }) => bytes));
  const workOf = ({ job, roots, spread }: AlgorithmPricer): number =>
    roots.length * Math.max(job.slots, Math.min(spread.ranks, MOST_RING_NODES) ** 2 / 4);
  const paid = new Set<string>();
  let left = MOST_WORK;
  return groups
    .toSorted((a, b) => bytesOf(b) - bytesOf(a))
    .filter(({ members }) => {
      const unpaid = [...new Map(members.map(({ pricer }) => [pricer.key, pricer])).values()].filter(
        ({ key }) => !paid.has(key),
      );
      const work = sum(unpaid.map(workOf));
      if (work > left) return false;
      left -= work;
      for (const { key } of unpaid) paid.add(key);
      return true;
    });
}

/** The group's calls must clearly gain together, and its slowest communicator must not lose, since they may run side by side. */
function winnerOf(group: CallGroup): Winner | undefined {
  const { members } = group;
  if (members.some(({ pricer, blockBytes }) => pricer.defaultsAt(blockBytes).length === 0)) return undefined;
  const byCommunicator = [...groupBy(members, ({ pricer }) => pricer).values()];
  const secondsBy = (algorithm?: LibraryAlgorithm): number[] =>
    byCommunicator.map((own) => sum(own.map((calls) => secondsOf(calls, algorithm))));
  const usual = secondsBy();
  const rivals = members[0].pricer
    .algorithmsAt(members[0].blockBytes)
    .filter((algorithm) => !algorithm.breaks)
    .filter((algorithm) =>
      members.every(({ pricer, blockBytes }) => pricer.algorithmsAt(blockBytes).includes(algorithm)),
    )
    .filter((algorithm) => largest(secondsBy(algorithm)) <= largest(usual));
  const offers = rivals.map((algorithm) => ({ algorithm: algorithm.name, seconds: () => sum(secondsBy(algorithm)) }));
  const chosen = cheapest(
    offers,
    () => sum(usual),
    (seconds) => seconds(0),
  );
  const algorithm = rivals.find(({ name }) => name === chosen);
  return algorithm && { ...group, algorithm, saved: sum(usual) - sum(secondsBy(algorithm)) };
}

function secondsOf({ pricer, blockBytes, calls }: PricedCalls, algorithm?: LibraryAlgorithm): number {
  return calls * (algorithm ? pricer.seconds(algorithm, blockBytes) : pricer.defaultSeconds(blockBytes));
}

function savingsOf(winners: Winner[]): TuningSaving[] {
  const governed = winners.flatMap(({ members, algorithm }) => members.map((calls) => ({ ...calls, algorithm })));
  return [...groupBy(governed, ({ pricer }) => pricer.job)].map(([job, own]) => ({
    job,
    secondsOf({ bytes, calls }) {
      const same = own.find((one) => one.bytes === bytes && one.calls === calls);
      return same && { library: secondsOf(same), scheduled: secondsOf(same, same.algorithm) };
    },
  }));
}
