import type { Plan } from '../../plan/plan.js';
import { groupBy } from '../../support/arrays.js';
import { countOf } from '../format.js';
import { describeRanges, onePerCommunicator } from '../schedule-summary.js';
import type { ScheduleChoice } from './model.js';

/** One for each kind of choice, however many communicators share it. */
export function scheduleChoices({ schedules = [], ranks }: Plan): ScheduleChoice[] {
  const choices = onePerCommunicator(schedules).map(
    ({ collective, members = ranks, ranges, irregular, hasOneSize, isForced }) => {
      const goesBySize = hasOneSize || isForced;
      const rest = isForced ? 'as --algorithm asked' : `${irregular} for blocks of uneven size`;
      return {
        label: `${collective} on ${countOf(members.length, 'rank')}`,
        ranges: goesBySize ? ranges : [{ algorithm: irregular }],
        description: goesBySize ? `${describeRanges(ranges)}; ${rest}` : `${irregular} at every size`,
      };
    },
  );
  return [...groupBy(choices, ({ label, description }) => label + description).values()].map((alike) => ({
    ...alike[0],
    label: alike[0].label + (alike.length > 1 ? ` (${alike.length} communicators)` : ''),
  }));
}
