import type { Choosers } from '../schedule/choose/choosers.js';
import type { PricedSchedule } from '../schedule/choose/priced-schedule.js';
import type { CallSeconds } from '../schedule/choose/schedule-chooser.js';
import { encodeSchedule } from '../schedule/form/encode.js';
import type { Calls, ScheduleJob } from '../schedule/job.js';
import { LIBRARY, ONE_SIDED } from '../schedule/names.js';
import { sum } from '../support/arrays.js';
import { hashOf } from '../support/cache.js';
import { isOneSided, oneSidedSchedules } from './one-sided.js';
import type { PlannedSchedule, ScheduleSet } from './plan.js';

/** What the schedules of one job do to its calls. */
export interface Saving {
  job: Pick<ScheduleJob, 'name' | 'members' | 'bytes' | 'calls'>;
  /** Nothing for calls that stay with the library. */
  secondsOf(calls: Calls): CallSeconds | undefined;
}

export interface DecidedJob {
  job: ScheduleJob;
  saving?: Saving;
  /** Whether some of its calls leave the library. */
  hasSchedule: boolean;
  /** About how many characters its sets take in a plan. */
  size(): number;
  /** One for each root. They are built only when asked for. */
  sets(): ScheduleSet[];
}

export interface Wishes {
  algorithms: readonly string[];
  /** Whether the program may make persistent calls. */
  persistent?: boolean;
  /** Whether to decide only for the sizes that are called, and once for all jobs of a kind. */
  isThrifty?: boolean;
}

const encoded = new WeakMap<PricedSchedule, PlannedSchedule>();

/** What is best for the first root is taken for all of them. */
export function decideJob(job: ScheduleJob, choosers: Choosers, wishes: Wishes): DecidedJob {
  const { persistent = true, isThrifty = false } = wishes;
  const algorithms = wishes.algorithms.filter((name) => !isOneSided(name));
  const { name: collective, fingerprint, members, hasOneSize } = job;
  const first = choosers.of(isThrifty ? choosers.firstLike(job) : job);
  const decision = isThrifty ? choosers.decideForKind(job) : first.decide(algorithms);
  const chosen = [...new Set([...decision.ranges.map(({ algorithm }) => algorithm), decision.irregular])].filter(
    (name) => name !== LIBRARY,
  );
  const isForced = algorithms.some(job.serves);
  const forcedPuts = wishes.algorithms.find(isOneSided);
  const hasPuts = job.serves(ONE_SIDED) && (forcedPuts !== undefined || (persistent && !isForced));
  const setFor = (root: number): ScheduleSet => {
    const chooser = choosers.of(job, root);
    const variants = chosen.map((algorithm) => variantOf(chooser.price(algorithm)));
    const oneSided = hasPuts && {
      oneSided: { isForced: forcedPuts !== undefined, variants: oneSidedSchedules(first, forcedPuts).map(variantOf) },
    };
    return { collective, root, fingerprint, members, hasOneSize, isForced, ...decision, variants, ...oneSided };
  };
  const saves = chosen.length > 0 && !job.isGuess;
  return {
    job,
    ...(saves && { saving: { job, secondsOf: (calls) => first.secondsOf(decision, calls) } }),
    // A program that may make no persistent call is not given libsplace for the chance of one.
    hasSchedule: chosen.length > 0 || (hasPuts && (forcedPuts !== undefined || wishes.persistent === true)),
    size: () => job.roots.length * sum(chosen.map((algorithm) => variantOf(first.price(algorithm)).steps.length)),
    sets: () => job.roots.map(setFor),
  };
}

function variantOf(priced: PricedSchedule): PlannedSchedule {
  const known = encoded.get(priced);
  if (known) return known;
  const { rounds, messages, offNodeMessages } = priced.counts(true);
  const steps = encodeSchedule(priced.checked);
  const variant = { algorithm: priced.algorithm, rounds, messages, offNodeMessages, steps, checksum: hashOf(steps) };
  encoded.set(priced, variant);
  return variant;
}
