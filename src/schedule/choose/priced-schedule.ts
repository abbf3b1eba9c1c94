import type { CheckedSchedule } from '../form/check.js';
import { usesScratch } from '../form/schedule.js';
import type { Task } from './candidates.js';
import { predictSeconds, type Stage, stagesOf } from './cost.js';
import { countMessages, type MessageCounts } from './message-counts.js';

/** Where blocks differ in size, relays first learn the sizes by running the same schedule on numbers of this length. */
const SIZE_BYTES = 8;

export interface PricedSchedule {
  algorithm: string;
  checked: CheckedSchedule;
  counts(isRegular: boolean): MessageCounts;
  seconds(blockBytes: number, isRegular: boolean): number;
  /** A device's memory is too slow to pack, so on GPUs only schedules that copy nothing may win. */
  copies(): boolean;
}

export function priceSchedule(algorithm: string, task: Task): PricedSchedule {
  const { layout, constants } = task.context;
  const checked = task.build(algorithm);
  const weightsFor = (isRegular: boolean): Float64Array | undefined =>
    isRegular ? undefined : task.collective.weights;
  const staged = new Map<boolean, Stage[]>();
  const stages = (isRegular: boolean): Stage[] => {
    const known = staged.get(isRegular) ?? stagesOf(checked, layout, constants, weightsFor(isRegular));
    staged.set(isRegular, known);
    return known;
  };
  const needsSizes = usesScratch(checked.schedule);
  return {
    algorithm,
    checked,
    counts: (isRegular) => countMessages(checked, layout, weightsFor(isRegular)),
    seconds: (bytes, isRegular) =>
      predictSeconds(stages(isRegular), bytes) +
      (!isRegular && needsSizes ? predictSeconds(stages(true), SIZE_BYTES) : 0),
    copies: () => needsSizes || stages(true).some(({ copyPerByte }) => copyPerByte > 0),
  };
}
