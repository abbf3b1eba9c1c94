import { minimumBy, sum } from '../../support/arrays.js';
import type { CheckedSchedule } from '../form/check.js';
import { usesScratch } from '../form/schedule.js';
import type { Calls, ScheduleJob } from '../job.js';
import { AUTO, LIBRARY } from '../names.js';
import type { Task } from './candidates.js';
import { algorithmAt, cheapest, type Offer, rangesOf, type SizeRange } from './choose.js';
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

export interface Decision {
  /** For the calls in which all ranks know the size of a block. */
  ranges: SizeRange[];
  /** For the others, whatever their size. */
  irregular: string;
}

export interface CallSeconds {
  library: number;
  scheduled: number;
}

/** The algorithms for one job. Each is built when it is first asked for. */
export class ScheduleChooser {
  private readonly schedules = new Map<string, PricedSchedule>();

  readonly task: Task;

  constructor(
    readonly job: ScheduleJob,
    root = job.roots[0],
  ) {
    this.task = job.taskFor(root);
  }

  price(algorithm: string): PricedSchedule {
    const known = this.schedules.get(algorithm) ?? priceSchedule(algorithm, this.task);
    this.schedules.set(algorithm, known);
    return known;
  }

  /** The best that the library is likely to do. */
  library(blockBytes: number, isRegular: boolean): PricedSchedule {
    return minimumBy(
      this.job.usual(blockBytes, isRegular).map((name) => this.price(name)),
      ({ seconds }) => seconds(blockBytes, isRegular),
    );
  }

  /** The worst, which a schedule must clearly beat. Where the two differ, the runtime times the real library. */
  rivalSeconds(blockBytes: number, isRegular: boolean): number {
    const usual = this.job.usual(blockBytes, isRegular);
    return Math.max(...usual.map((name) => this.price(name).seconds(blockBytes, isRegular)));
  }

  /** What these calls take with and without the decision. Nothing if it leaves them to the library. */
  secondsOf({ ranges, irregular }: Decision, { isRegular, bytes, calls }: Calls): CallSeconds | undefined {
    const blockBytes = bytes / calls;
    const algorithm = isRegular && this.job.hasOneSize ? algorithmAt(ranges, blockBytes) : irregular;
    if (algorithm === LIBRARY) return undefined;
    return {
      library: calls * this.rivalSeconds(blockBytes, isRegular),
      scheduled: calls * this.price(algorithm).seconds(blockBytes, isRegular),
    };
  }

  /** The first of these algorithms that serves the collective is forced on it. `auto` serves all. */
  decide(algorithms: readonly string[]): Decision {
    const {
      task,
      job: { calls, hasOneSize },
    } = this;
    const algorithm = algorithms.find((name) => task.serves(name)) ?? (algorithms.includes(AUTO) ? AUTO : LIBRARY);
    if (algorithm !== AUTO) return { ranges: [{ algorithm }], irregular: algorithm };
    const sizesUnknown = calls.filter(({ isRegular }) => !isRegular || !hasOneSize);
    if (!hasOneSize && sizesUnknown.length === 0) return { ranges: [{ algorithm: LIBRARY }], irregular: LIBRARY };
    const schedules = task
      .candidates(false)
      .map((name) => this.price(name))
      .filter(({ copies }) => !(calls.some(({ onGpu }) => onGpu) && copies()))
      .filter(({ checked }) => checked.keepsOrder || !calls.some(({ arithmetic }) => arithmetic === 'ordered'));
    const offers = (isRegular: boolean): Offer[] =>
      schedules.map(({ algorithm, seconds }) => ({ algorithm, seconds: (bytes) => seconds(bytes, isRegular) }));
    const overAllCalls = (seconds: Offer['seconds']): number =>
      sum(sizesUnknown.map(({ bytes, calls }) => calls * seconds(bytes / calls)));
    return {
      ranges: rangesOf(offers(true), (bytes) => this.rivalSeconds(bytes, true)),
      irregular: cheapest(offers(false), (bytes) => this.rivalSeconds(bytes, false), overAllCalls),
    };
  }
}

function priceSchedule(algorithm: string, task: Task): PricedSchedule {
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
