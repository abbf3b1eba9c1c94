import { doubled } from './arrays.js';

/** Whole numbers that are added one by one, in half the room of an array and with no work for the collector. */
export class IntList {
  length = 0;
  items: Int32Array;

  /** Room that is never used costs nothing, whereas growing copies. */
  constructor(room = 64) {
    this.items = new Int32Array(Math.max(1, room));
  }

  /** Returns the index of the new item. */
  push(value: number): number {
    if (this.length === this.items.length) this.items = doubled(this.items);
    this.items[this.length] = value;
    return this.length++;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
