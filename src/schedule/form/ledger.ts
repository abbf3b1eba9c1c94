import type { Collective } from '../collective.js';
import { ScheduleFault } from './pairing.js';
import type { Schedule } from './schedule.js';

/** What each place holds while a schedule is rehearsed. Its methods throw a `ScheduleFault` at the first mistake. */
export abstract class Ledger {
  /** Places are numbered through all ranks here. */
  protected readonly placeStart: Int32Array;
  private readonly neededBy: Int32Array;

  constructor(
    protected readonly schedule: Schedule,
    protected readonly collective: Collective,
    private readonly ranksOfSteps: Int32Array,
  ) {
    const { ranks, blockStart, slotStart } = collective;
    this.neededBy = new Int32Array(schedule.kind.length).fill(-1);
    this.placeStart = new Int32Array(ranks + 1);
    for (let rank = 0, scratch = 0; rank < ranks; rank++) {
      scratch += schedule.scratchSlots[rank];
      this.placeStart[rank + 1] = blockStart[rank + 1] + slotStart[rank + 1] + scratch;
    }
  }

  /** From one segment to another, which covers the same part. Returns the block that was moved. */
  abstract move(reader: number, source: number, writer: number, destination: number): number;
  /** The operands are that segment and the next, and the result goes to the one after. */
  abstract combine(step: number, left: number): void;
  /** After the last step. Returns whether a reduction has combined the ranks in their order. */
  abstract close(): boolean | undefined;

  /** Before a step reads anything. */
  begin(step: number): void {
    const { needStart, needs } = this.schedule;
    for (let need = needStart[step]; need < needStart[step + 1]; need++) this.neededBy[needs[need]] = step;
  }

  fault(step: number, cause: string): ScheduleFault {
    return new ScheduleFault(`rank ${this.rankOf(step)} ${cause}`);
  }

  protected rankOf(step: number): number {
    return this.ranksOfSteps[step];
  }

  protected checkWaits(reader: number, writer: number): void {
    if (this.neededBy[writer] !== reader) throw this.fault(reader, 'reads a place without waiting for it');
  }

  protected placeOf(step: number, segment: number): number {
    const rank = this.rankOf(step);
    const local = this.schedule.place[segment];
    if (local < 0 || this.placeStart[rank] + local >= this.placeStart[rank + 1])
      throw this.fault(step, 'uses a place that it does not have');
    return this.placeStart[rank] + local;
  }
}
