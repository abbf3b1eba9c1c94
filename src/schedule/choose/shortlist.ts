// For a large job, where building every algorithm would take longer than mapping. Only the sizes that are known to be
// called count, and an algorithm is built only if its bound leaves it a chance at one of them.
import { largest } from '../../support/arrays.js';
import { callsOf, type ScheduleJob } from '../job.js';
import { boundOfDraft } from './bounds.js';
import type { Task } from './candidates.js';
import { CLEAR_GAIN } from './choose.js';
import { predictSeconds } from './cost.js';
import type { PricedSchedule } from './priced-schedule.js';

/** Bounds know nothing of latency, so they rule out little for short blocks. */
const MOST_BUILT_FOR_A_SIZE = 2;
/** Receive slots, over all algorithms that are drafted for one job. */
const MOST_SLOTS_DRAFTED = 2 ** 20;
const FEWEST_DRAFTED = 2;

interface Chooser {
  job: ScheduleJob;
  task: Task;
  price(algorithm: string): PricedSchedule;
  rivalSeconds(blockBytes: number, isRegular: boolean): number;
}

/** The schedules that clearly beat the library at some size that is called. */
export function shortlist(chooser: Chooser, mayRun: (schedule: PricedSchedule) => boolean): PricedSchedule[] {
  const { job } = chooser;
  const open = callsOf(job)
    .map(({ bytes, calls, isRegular }) => ({ blockBytes: bytes / calls, isRegular: isRegular && job.hasOneSize }))
    .filter(({ blockBytes }) => job.mayGainAt?.(blockBytes) ?? true);
  if (open.length === 0) return [];
  const { task } = chooser;
  const drafted = task
    .candidates(false)
    .slice(0, Math.max(FEWEST_DRAFTED, MOST_SLOTS_DRAFTED / job.slots))
    .map((algorithm) => estimate(task, algorithm));
  const winners = open.flatMap(({ blockBytes, isRegular }) => {
    let best: PricedSchedule | undefined;
    let toBeat = CLEAR_GAIN * chooser.rivalSeconds(blockBytes, isRegular);
    let built = 0;
    for (const { algorithm, least } of drafted.toSorted((a, b) => a.likely(blockBytes) - b.likely(blockBytes))) {
      if (built === MOST_BUILT_FOR_A_SIZE || (isRegular && least(blockBytes) >= toBeat)) continue;
      const schedule = chooser.price(algorithm);
      if (!mayRun(schedule)) continue;
      built++;
      const seconds = schedule.seconds(blockBytes, isRegular);
      if (seconds < toBeat) [best, toBeat] = [schedule, seconds];
    }
    return best ?? [];
  });
  return [...new Set(winners)];
}

interface Estimate {
  algorithm: string;
  least(blockBytes: number): number;
  /** With a message's latency for each round, which is no bound, since rounds may run together. */
  likely(blockBytes: number): number;
}

function estimate({ draft: draftOf, collective, context }: Task, algorithm: string): Estimate {
  const draft = draftOf(algorithm);
  const bound = [boundOfDraft(draft, collective, context)];
  const latency = (largest(draft.messages.round.view()) + 1) * context.constants.networkLatency;
  const least = (blockBytes: number): number => predictSeconds(bound, blockBytes);
  return { algorithm, least, likely: (blockBytes) => least(blockBytes) + latency };
}
