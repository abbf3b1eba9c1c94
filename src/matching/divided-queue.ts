import { sum } from '../support/arrays.js';
import { NONE, type Queue } from './queue.js';

/** Several queues, for kinds of traffic that never match one another. Each is made when it is first needed. */
export class DividedQueue implements Queue {
  private readonly parts = new Map<number, Queue>();

  constructor(
    private readonly partOf: (event: number) => number,
    private readonly create: (part: number) => Queue,
  ) {}

  get lists(): number {
    return sum([...this.parts.values()].map(({ lists }) => lists));
  }

  add(entry: number): void {
    const part = this.partOf(entry);
    if (!this.parts.has(part)) this.parts.set(part, this.create(part));
    this.parts.get(part)?.add(entry);
  }

  find(key: number, removes: boolean): number {
    return this.parts.get(this.partOf(key))?.find(key, removes) ?? NONE;
  }
}
