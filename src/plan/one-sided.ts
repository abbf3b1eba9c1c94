import { nameOf } from '../schedule/choose/candidates.js';
import type { PricedSchedule } from '../schedule/choose/priced-schedule.js';
import type { ScheduleChooser } from '../schedule/choose/schedule-chooser.js';
import { isDirect } from '../schedule/form/schedule.js';
import { ONE_SIDED } from '../schedule/names.js';

const FLAT = `${ONE_SIDED},flat`;

export const isOneSided = (algorithm: string): boolean => nameOf(algorithm) === ONE_SIDED;

/**
 * The one-sided schedules for a job's persistent calls, in the order in which the runtime is to try them. Ranks that merge
 * notices are relays, which a call may not be allowed, so the last has none. Unless one is `forced`, notices are merged
 * only where that is predicted to pay.
 */
export function oneSidedSchedules(chooser: ScheduleChooser, forced?: string): PricedSchedule[] {
  const first = chooser.price(forced ?? ONE_SIDED);
  if (isDirect(first.checked.schedule)) return [first];
  const flat = chooser.price(FLAT);
  const { bytes } = chooser.job;
  return forced || first.seconds(bytes, false) < flat.seconds(bytes, false) ? [first, flat] : [flat];
}
