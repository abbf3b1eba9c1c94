import type { Pattern } from '../pattern/pattern.js';
import type { CostContext } from '../schedule/algorithm.js';
import { type CallSeconds, type PricedSchedule, ScheduleChooser } from '../schedule/choose/schedule-chooser.js';
import { encodeSchedule } from '../schedule/form/encode.js';
import type { Calls, ScheduleJob } from '../schedule/job.js';
import { checkAlgorithms, jobsOf } from '../schedule/jobs.js';
import { AUTO, isReduction, LIBRARY, ONE_SIDED } from '../schedule/names.js';
import { sum } from '../support/arrays.js';
import { hashOf } from '../support/cache.js';
import type { Notices } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import { isOneSided, oneSidedSchedules } from './one-sided.js';
import type { PlannedSchedule, ScheduleRequest, ScheduleSet } from './plan.js';

/** Receive slots over all ranks and all collectives. Beyond this `auto` would plan for longer than most jobs could gain. */
const MOST_SLOTS = 2 ** 20;
/** The same for reductions that are priced only to say what `--reductions reorder` would gain. */
const MOST_SLOTS_FOR_ADVICE = 2 ** 17;
const MOST_RANKS_UNASKED = 128;

/** What the schedules of one job do to its calls. */
export interface Saving {
  job: Pick<ScheduleJob, 'name' | 'members' | 'bytes' | 'calls'>;
  /** Nothing for calls that stay with the library. */
  secondsOf(calls: Calls): CallSeconds | undefined;
}

export interface PlannedSchedules {
  sets: ScheduleSet[];
  savings: Saving[];
  /** With those of the reductions that may not be reordered, if there are any such. */
  savingsIfReordered?: Saving[];
}

/** The schedules that are worth having, for the collectives that the patterns name. */
export function planSchedules(
  patterns: readonly Pattern[],
  context: CostContext,
  request: ScheduleRequest,
  notices: Notices,
): PlannedSchedules {
  const { algorithms = [AUTO], called, reductions } = request;
  checkAlgorithms(algorithms);
  const jobs = jobsOf(patterns, context, called);
  for (const name of algorithms.filter(
    (text) => text !== AUTO && text !== LIBRARY && !jobs.some(({ serves }) => serves(text)),
  ))
    notices.warn(warning('algorithm-unused', { algorithm: name }));
  const [puts, others] = [algorithms.filter(isOneSided), algorithms.filter((name) => !isOneSided(name))];
  const mayRun = ({ arithmetic = 'exact' }: Calls): boolean => arithmetic === 'exact' || reductions === 'reorder';
  const isOfUse = ({ calls }: ScheduleJob): boolean => calls.length === 0 || calls.some(mayRun);
  const named = jobs.filter(({ serves }) => others.some(serves));
  // A name such as ring may be meant for an allgather alone, and a large reduction by it would take minutes to build.
  const mayBeUnmeant = (job: ScheduleJob): boolean =>
    isReduction(job.name) && reductions !== 'reorder' && (job.isGuess || !isOfUse(job));
  const forced = named.filter(
    (job) => !mayBeUnmeant(job) || (job.members ?? context.layout.nodeOf).length <= MOST_RANKS_UNASKED,
  );
  const open = algorithms.includes(AUTO) ? jobs.filter((job) => !named.includes(job)) : [];
  const useful = open.filter(isOfUse).map(withLikelyRoots);
  const free = affordable(useful, MOST_SLOTS);
  const skipped = [...new Set(useful.filter((job) => !free.includes(job)).map(({ name }) => name))];
  if (skipped.length > 0)
    notices.inform(
      `auto has no time for every schedule of ${skipped.join(' and ')} at this size; name an algorithm to get them`,
    );
  const advised = affordable(
    open.filter((job) => !isOfUse(job)),
    MOST_SLOTS_FOR_ADVICE,
  );
  const rest = jobs.filter((job) => puts.some(job.serves) && !forced.includes(job) && !free.includes(job));
  const planned = [
    ...[...forced, ...free].map((job) => planJob(job, algorithms, job.roots, request.persistent)),
    ...advised.map((job) => planJob(job, algorithms, [])),
    ...rest.map((job) => planJob(job, puts, job.roots)),
  ];
  const sets = planned.flatMap((job) => job.sets);
  const possible = planned.flatMap(({ saving }) => saving ?? []);
  const isHeldBack = possible.some(({ job, secondsOf }) =>
    job.calls.some((calls) => !mayRun(calls) && secondsOf(calls)),
  );
  // A program that may make no persistent call is not given libsplace for the chance of one.
  const hasSchedule = ({ variants, oneSided }: ScheduleSet): boolean =>
    variants.length > 0 || (oneSided !== undefined && (oneSided.isForced || request.persistent === true));
  return {
    sets: sets.some(hasSchedule) ? sets : [],
    savings: possible.map(({ job, secondsOf }) => ({
      job,
      secondsOf: (calls) => (mayRun(calls) ? secondsOf(calls) : undefined),
    })),
    ...(isHeldBack && { savingsIfReordered: possible }),
  };
}

/** Few programs reduce to another root than 0, so only a profile makes those worth building. */
function withLikelyRoots(job: ScheduleJob): ScheduleJob {
  return job.isGuess && job.name === 'reduce' ? { ...job, roots: [0] } : job;
}

/** Those with the most calls come first. */
function affordable(jobs: ScheduleJob[], mostSlots: number): ScheduleJob[] {
  const callsOf = ({ calls }: ScheduleJob): number => sum(calls.map((call) => call.calls));
  let left = mostSlots;
  const fitting = jobs
    .toSorted((a, b) => callsOf(b) - callsOf(a))
    .filter(({ slots, roots }) => {
      const fits = slots * roots.length <= left;
      if (fits) left -= slots * roots.length;
      return fits;
    });
  return jobs.filter((job) => fitting.includes(job));
}

/** What is best for the first root is taken for all of them. */
function planJob(
  job: ScheduleJob,
  asked: readonly string[],
  roots: number[],
  persistent = true,
): { sets: ScheduleSet[]; saving?: Saving } {
  const algorithms = asked.filter((name) => !isOneSided(name));
  const { name: collective, fingerprint, members, hasOneSize } = job;
  const first = new ScheduleChooser(job);
  const { ranges, irregular } = first.decide(algorithms);
  const chosen = [...new Set([...ranges.map(({ algorithm }) => algorithm), irregular])].filter(
    (name) => name !== LIBRARY,
  );
  const isForced = algorithms.some(job.serves);
  const forcedPuts = asked.find(isOneSided);
  const hasPuts = job.serves(ONE_SIDED) && (forcedPuts !== undefined || (persistent && !isForced));
  const oneSided = hasPuts && {
    oneSided: { isForced: forcedPuts !== undefined, variants: oneSidedSchedules(first, forcedPuts).map(variantOf) },
  };
  const sets = roots.map((root) => {
    const chooser = root === roots[0] || chosen.length === 0 ? first : new ScheduleChooser(job, root);
    const variants = chosen.map((algorithm) => variantOf(chooser.price(algorithm)));
    return {
      collective,
      root,
      fingerprint,
      members,
      hasOneSize,
      isForced,
      ranges,
      irregular,
      variants,
      ...oneSided,
    };
  });
  if (chosen.length === 0 || job.isGuess) return { sets };
  return { sets, saving: { job, secondsOf: (calls) => first.secondsOf({ ranges, irregular }, calls) } };
}

function variantOf({ algorithm, checked, counts }: PricedSchedule): PlannedSchedule {
  const { rounds, messages, offNodeMessages } = counts(true);
  const steps = encodeSchedule(checked);
  return { algorithm, rounds, messages, offNodeMessages, steps, checksum: hashOf(steps) };
}
