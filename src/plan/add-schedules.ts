import type { Pattern } from '../pattern/pattern.js';
import type { Notices } from '../support/notices.js';
import { costContextOf } from './cost-context.js';
import type { Plan, ScheduleRequest } from './plan.js';
import type { Routing } from './routing.js';
import type { Saving } from './schedule-sets.js';
import { scheduledTime } from './scheduled-time.js';
import { planSchedules } from './schedules.js';
import type { TimeModel } from './time-model.js';

/** A smaller gain is not worth other bits. */
const LEAST_PERCENT = 3;
/** In a large job, a smaller gain is not worth the time to build schedules and to hand them out. */
const LEAST_GAIN = 0.01;

interface Scheduling {
  workload: Parameters<typeof costContextOf>[1];
  request: ScheduleRequest;
  patterns: readonly Pattern[];
  routing: Routing;
  phasing?: TimeModel;
  notices: Notices;
}

/** Gives a placed plan its schedules, and the times that are predicted with them. */
export function addSchedules(plan: Plan, { workload, request, patterns, routing, phasing, notices }: Scheduling): void {
  const context = costContextOf(plan, workload, request.costs);
  const timeWith = (some: Saving[]): number =>
    scheduledTime(some, routing, context.constants.injectionBandwidth, phasing);
  const { predicted } = plan;
  const arePaying = (some: Saving[]): boolean => !predicted || timeWith(some) <= (1 - LEAST_GAIN) * predicted.planned;
  const { sets, savings, savingsIfReordered } = planSchedules(patterns, context, request, notices, arePaying);
  if (sets.length > 0) plan.schedules = sets;
  if (predicted === undefined) return;
  if (sets.length > 0) predicted.scheduled = timeWith(savings);
  if (savingsIfReordered === undefined) return;
  const reordered = timeWith(savingsIfReordered);
  const percent = Math.round(100 * (1 - reordered / (predicted.scheduled ?? predicted.planned)));
  if (!(percent >= LEAST_PERCENT)) return;
  predicted.reordered = reordered;
  notices.inform(
    `--reductions reorder is predicted to take ${percent}% off the time of the traffic, but may change the last bits of results`,
  );
}
