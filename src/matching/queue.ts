import { ANY, CANCEL, type Inbox, type Workload } from './workload.js';

export const NONE = -1;

/** The posted receives, or the unexpected messages, of one rank. Entries and keys are indices into its inbox. */
export interface Queue {
  add(entry: number): void;
  /** The oldest entry that matches, or `NONE`. */
  find(key: number, removes: boolean): number;
  /** How many lists it has set up. */
  readonly lists: number;
}

export interface QueueSetting extends Pick<Workload, 'ranks' | 'communicatorSizes'> {
  search: Search;
  /** What a profiling run would know: how many entries each peer puts in this queue. */
  loads: ReadonlyMap<number, number>;
}

export type Design = (setting: QueueSetting) => Queue;

/** What the lists of one queue share: the rule for a match, their links, and the count of their work. */
export class Search {
  visited = 0;
  /** Entries that lay beside the one before, and so took no pointer to reach. */
  adjacent = 0;
  readonly next: Int32Array;

  constructor(readonly inbox: Inbox) {
    this.next = new Int32Array(inbox.kind.length);
  }

  matches(entry: number, key: number): boolean {
    const { kind, context, source, tag, subject } = this.inbox;
    if (source[entry] !== source[key] && source[entry] !== ANY && source[key] !== ANY) return false;
    if (tag[entry] !== tag[key] && tag[entry] !== ANY && tag[key] !== ANY) return false;
    return context[entry] === context[key] && (kind[key] !== CANCEL || subject[key] === entry);
  }
}

/** Partners, and lists for collectives, are each capped at this times the square root of the number of ranks. */
export const LIST_FACTOR = 8;

export function mostLists(ranks: number, factor = LIST_FACTOR): number {
  return Math.floor(factor * Math.sqrt(ranks));
}
