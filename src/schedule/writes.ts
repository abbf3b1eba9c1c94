import { IntList } from '../support/int-list.js';

/** Which step wrote which part of which place. The writes to one place form a list, from the latest back. */
export class Writes {
  readonly step = new IntList();
  readonly from = new IntList();
  readonly to = new IntList();
  readonly previous = new IntList();
  private readonly latest: Int32Array;

  constructor(places: number) {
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

  forget(place: number): void {
    this.latest[place] = -1;
  }
}
