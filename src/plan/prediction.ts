import type { Phasing } from '../map/phases.js';
import { timeOf } from '../map/phases.js';
import type { PredictedTimes } from './plan.js';
import { busiestLinkOn, type Routing } from './routing.js';

/** Traffic without phases flows all at once, and takes as long as its busiest link. */
export function predictTimes(routings: Record<'planned' | 'default', Routing>, phasing?: Phasing): PredictedTimes {
  const phases = phasing?.under(routings.planned.placement).length ?? 1;
  return {
    default: timeOn(routings.default, phasing),
    planned: timeOn(routings.planned, phasing),
    ...(phases > 1 && { phases }),
  };
}

export function timeOn(routing: Routing, phasing?: Phasing): number {
  if (phasing === undefined) return routing.metrics.busiestLink;
  return timeOf(phasing.under(routing.placement), (traffic) => busiestLinkOn(routing, traffic));
}
