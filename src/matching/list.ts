import { NONE, type Queue, type Search } from './queue.js';

/** A linked list, oldest entry first. */
export class List implements Queue {
  readonly lists = 1;
  length = 0;
  private head = NONE;
  private tail = NONE;
  /** The entry in front of the one that the last scan found. */
  private previous = NONE;

  constructor(private readonly search: Search) {}

  add(entry: number): void {
    this.search.next[entry] = NONE;
    if (this.length++ === 0) this.head = entry;
    else this.search.next[this.tail] = entry;
    this.tail = entry;
  }

  find(key: number, removes: boolean): number {
    const entry = this.scan(key, key);
    if (entry !== NONE && removes) this.unlink(entry);
    return entry;
  }

  /** The first match that is older than `rival`. The entry that shows that there is none counts as visited. */
  scan(key: number, rival: number): number {
    const { search } = this;
    const { next } = search;
    let previous = NONE;
    let entry = this.head;
    let passed = 0;
    while (entry !== NONE && entry < rival && !search.matches(entry, key)) {
      previous = entry;
      entry = next[entry];
      passed++;
    }
    search.visited += entry === NONE ? passed : passed + 1;
    this.previous = previous;
    return entry < rival ? entry : NONE;
  }

  /** Takes out the entry that the last scan found. */
  unlink(entry: number): void {
    const { next } = this.search;
    if (this.previous === NONE) this.head = next[entry];
    else next[this.previous] = next[entry];
    if (this.tail === entry) this.tail = this.previous;
    this.length--;
  }

  *[Symbol.iterator](): Iterator<number> {
    for (let entry = this.head; entry !== NONE; entry = this.search.next[entry]) yield entry;
  }
}
