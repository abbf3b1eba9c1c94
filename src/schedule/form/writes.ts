import { IntList } from '../../support/int-list.js';

/** Which step wrote which part of which place. The writes to one place form a list, from the latest back. */
export class Writes {
  readonly step: IntList;
  readonly from: IntList;
  readonly to: IntList;
  readonly previous: IntList;
  private readonly latest: Int32Array;

  constructor(places: number, writes: number) {
    [this.step, this.from, this.to, this.previous] = Array.from({ length: 4 }, () => new IntList(writes));
    this.latest = new Int32Array(places).fill(-1);
  }

  /** The latest write to the place, or -1. */
  first(place: number): number {
    return this.latest[place];
  }

  add(place: number, step: number, from: number, to: number): void {
    this.step.push(step);
    this.from.push(from);
    this.to.push(to);
    this.latest[place] = this.previous.push(this.latest[place]);
  }

  /** How much of the part from `from` to `to` the write covers. */
  overlap(write: number, from: number, to: number): number {
    return Math.max(0, Math.min(to, this.to.items[write]) - Math.max(from, this.from.items[write]));
  }

  /** Starts afresh. No write may have been to a later place than these. */
  clear(places: number): void {
    this.latest.fill(-1, 0, places);
    for (const list of [this.step, this.from, this.to, this.previous]) list.length = 0;
  }
}
