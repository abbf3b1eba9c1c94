import { minimumBy, sum } from '../../support/arrays.js';
import { type Calls, callsOf, type ScheduleJob } from '../job.js';
import { AUTO, LIBRARY } from '../names.js';
import type { Task } from './candidates.js';
import { algorithmAt, cheapest, type Offer, rangesOf, type SizeRange } from './choose.js';
import { type PricedSchedule, priceSchedule } from './priced-schedule.js';
import { shortlist } from './shortlist.js';

const ALL_LIBRARY: Decision = { ranges: [{ algorithm: LIBRARY }], irregular: LIBRARY };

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
  private readonly schedules: Map<string, PricedSchedule>;
  private madeTask?: Task;

  /** A `twin` is for a communicator of the same shape, whose schedules serve this one too. */
  constructor(
    readonly job: ScheduleJob,
    private readonly root = job.roots[0],
    private readonly twin?: ScheduleChooser,
  ) {
    this.schedules = twin?.schedules ?? new Map();
  }

  get task(): Task {
    this.madeTask ??= this.twin?.task ?? this.job.taskFor(this.root);
    return this.madeTask;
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
    const { serves, calls, hasOneSize } = this.job;
    const algorithm = algorithms.find(serves) ?? (algorithms.includes(AUTO) ? AUTO : LIBRARY);
    if (algorithm !== AUTO) return { ranges: [{ algorithm }], irregular: algorithm };
    if (!hasOneSize && calls.length === 0) return ALL_LIBRARY;
    const schedules = this.task.candidates(false).map((name) => this.price(name));
    return this.decideAmong(schedules.filter((schedule) => this.mayRun(schedule)));
  }

  /** As `auto` decides, among the schedules that win at a size that is called. */
  decideForCalls(): Decision {
    const { calls, hasOneSize, usual } = this.job;
    if (!hasOneSize && calls.length === 0) return ALL_LIBRARY;
    const schedules = shortlist(this, (schedule) => this.mayRun(schedule));
    // Sizes at which the library has yet another algorithm stay with it, so that that one need not be built.
    const priced = new Set(callsOf(this.job).flatMap(({ bytes, calls }) => usual(bytes / calls, true)));
    const isPriced = (bytes: number): boolean => usual(bytes, true).every((name) => priced.has(name));
    return schedules.length === 0 ? ALL_LIBRARY : this.decideAmong(schedules, isPriced);
  }

  private mayRun({ copies, checked }: PricedSchedule): boolean {
    const { calls } = this.job;
    if (calls.some(({ onGpu }) => onGpu) && copies()) return false;
    return checked.keepsOrder === true || !calls.some(({ arithmetic }) => arithmetic === 'ordered');
  }

  private decideAmong(schedules: PricedSchedule[], isWanted = (_bytes: number): boolean => true): Decision {
    const { calls, hasOneSize } = this.job;
    const sizesUnknown = calls.filter(({ isRegular }) => !isRegular || !hasOneSize);
    const offers = (isRegular: boolean): Offer[] =>
      schedules.map(({ algorithm, seconds }) => ({ algorithm, seconds: (bytes) => seconds(bytes, isRegular) }));
    const overAllCalls = (seconds: Offer['seconds']): number =>
      sum(sizesUnknown.map(({ bytes, calls }) => calls * seconds(bytes / calls)));
    return {
      ranges: rangesOf(offers(true), (bytes) => (isWanted(bytes) ? this.rivalSeconds(bytes, true) : 0)),
      irregular: cheapest(offers(false), (bytes) => this.rivalSeconds(bytes, false), overAllCalls),
    };
  }
}
