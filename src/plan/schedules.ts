import type { Pattern } from '../pattern/pattern.js';
import type { CostContext } from '../schedule/algorithm.js';
import { Choosers } from '../schedule/choose/choosers.js';
import { isLarge, jobsThatMatter } from '../schedule/importance.js';
import type { Calls, ScheduleJob } from '../schedule/job.js';
import { checkAlgorithms, jobsOf } from '../schedule/jobs.js';
import { AUTO, isReduction, LIBRARY } from '../schedule/names.js';
import type { Notices } from '../support/notices.js';
import { warning } from '../support/warnings.js';
import { decideAffordable, keepWhatPays } from './auto-schedules.js';
import { isOneSided } from './one-sided.js';
import type { ScheduleRequest, ScheduleSet } from './plan.js';
import { type DecidedJob, decideJob, type Saving } from './schedule-sets.js';

/** Receive slots over all ranks and all collectives. Beyond this `auto` would plan for longer than most jobs could gain. */
const MOST_SLOTS = 2 ** 20;
/** The same for reductions that are priced only to say what `--reductions reorder` would gain. */
const MOST_SLOTS_FOR_ADVICE = 2 ** 17;
const MOST_RANKS_UNASKED = 128;
const ONE_SIZE_ONLY =
  'at this size schedules are chosen only for the bytes= of the pattern; a profile tells the real sizes';

export interface PlannedSchedules {
  sets: ScheduleSet[];
  savings: Saving[];
  /** With those of the reductions that may not be reordered, if there are any such. */
  savingsIfReordered?: Saving[];
}

/**
 * The schedules that are worth having, for the collectives that the patterns name. In a large job those that `auto`
 * chooses are built only if `arePaying` finds that they save enough together.
 */
export function planSchedules(
  patterns: readonly Pattern[],
  context: CostContext,
  request: ScheduleRequest,
  notices: Notices,
  arePaying: (savings: Saving[]) => boolean = () => true,
): PlannedSchedules {
  const { algorithms = [AUTO], called, reductions, persistent } = request;
  checkAlgorithms(algorithms);
  const jobs = jobsOf(patterns, context, called);
  for (const name of algorithms.filter(
    (text) => text !== AUTO && text !== LIBRARY && !jobs.some(({ serves }) => serves(text)),
  ))
    notices.warn(warning('algorithm-unused', { algorithm: name }));
  const [puts, others] = [algorithms.filter(isOneSided), algorithms.filter((name) => !isOneSided(name))];
  const mayRun = ({ arithmetic = 'exact' }: Calls): boolean => arithmetic === 'exact' || reductions === 'reorder';
  const isOfUse = ({ calls }: ScheduleJob): boolean => calls.length === 0 || calls.some(mayRun);
  const named = new Set(jobs.filter(({ serves }) => others.some(serves)));
  // A name such as ring may be meant for an allgather alone, and a large reduction by it would take minutes to build.
  const mayBeUnmeant = (job: ScheduleJob): boolean =>
    isReduction(job.name) && reductions !== 'reorder' && (job.isGuess || !isOfUse(job));
  const choosers = new Choosers();
  const forced = [...named]
    .filter((job) => !mayBeUnmeant(job) || (job.members ?? context.layout.nodeOf).length <= MOST_RANKS_UNASKED)
    .map((job) => decideJob(job, choosers, { algorithms, persistent }));

  const wishes = { algorithms, persistent, isThrifty: isLarge(context) };
  const unnamed = algorithms.includes(AUTO) ? jobs.filter((job) => !named.has(job)) : [];
  const open = jobsThatMatter(unnamed, jobs, patterns, context);
  const useful = open.filter(isOfUse).map(withLikelyRoots);
  const decided = decideAffordable(useful, choosers, wishes, MOST_SLOTS);
  const advised = decideAffordable(
    open.filter((job) => !isOfUse(job)),
    choosers,
    wishes,
    MOST_SLOTS_FOR_ADVICE,
  );
  const allowed = (savings: Saving[]): Saving[] =>
    savings.map(({ job, secondsOf }) => ({
      job,
      secondsOf: (calls) => (mayRun(calls) ? secondsOf(calls) : undefined),
    }));
  const { kept: free, tooLarge } = wishes.isThrifty
    ? keepWhatPays(decided, (some) => arePaying(allowed(savingsOf(some))))
    : { kept: decided, tooLarge: [] };
  const judged = new Set(decided.map(({ job }) => job));
  noteSkipped([...useful.filter((job) => !judged.has(job)), ...tooLarge], notices);
  if (wishes.isThrifty && [...judged].some(({ calls, isGuess }) => calls.length === 0 && !isGuess))
    notices.inform(ONE_SIZE_ONLY);

  const served = new Set([...forced, ...free].map(({ job }) => job));
  const rest = jobs
    .filter((job) => puts.some(job.serves) && !served.has(job))
    .map((job) => decideJob(job, choosers, { algorithms: puts }));
  const planned = [...forced, ...free, ...rest];
  const possible = savingsOf([...planned, ...advised]);
  const isHeldBack = possible.some(({ job, secondsOf }) =>
    job.calls.some((calls) => !mayRun(calls) && secondsOf(calls)),
  );
  return {
    sets: planned.some(({ hasSchedule }) => hasSchedule) ? planned.flatMap(({ sets }) => sets()) : [],
    savings: allowed(possible),
    ...(isHeldBack && { savingsIfReordered: possible }),
  };
}

function savingsOf(decided: DecidedJob[]): Saving[] {
  return decided.flatMap(({ saving }) => saving ?? []);
}

function noteSkipped(jobs: ScheduleJob[], notices: Notices): void {
  const names = [...new Set(jobs.map(({ name }) => name))].join(' and ');
  if (names)
    notices.inform(`auto has no time for every schedule of ${names} at this size; name an algorithm to get them`);
}

/** Few programs reduce to another root than 0, so only a profile makes those worth building. */
function withLikelyRoots(job: ScheduleJob): ScheduleJob {
  return job.isGuess && job.name === 'reduce' ? { ...job, roots: [0] } : job;
}
