import { bucketsOf, doubled, lookUp } from '../support/arrays.js';
import { IntList } from '../support/int-list.js';

export const ARRIVAL = 0;
export const RECEIVE = 1;
export const PROBE = 2;
export const CANCEL = 3;

/** For a source or a tag. */
export const ANY = -1;
export const POINT_TO_POINT = 'point-to-point';

/** Something that happens to one rank's queues. */
export interface MatchingEvent {
  kind: number;
  time: number;
  rank: number;
  communicator: number;
  /** A rank of the communicator. */
  source: number;
  tag: number;
  /** Only for a collective's messages. `call` tells apart the calls on one communicator. */
  collective?: { operation: string; bytes: number; call: number };
}

const COLUMNS = ['kind', 'communicator', 'operation', 'source', 'tag', 'sizeClass', 'call', 'subject'] as const;
type Columns<T> = Record<(typeof COLUMNS)[number], T>;

/** One rank's events in the order of time, so that an event's index is its age. A cancel's `subject` is its receive. */
export interface Inbox extends Columns<Int32Array> {
  /** A number for each communicator and operation, which must be equal in a match. */
  context: Int32Array;
  /** A number for each communicator and source, or `ANY`. */
  peer: Int32Array;
}

export interface Workload {
  ranks: number;
  communicatorSizes: readonly number[];
  /** The first is `POINT_TO_POINT`. */
  operations: readonly string[];
  inboxOf(rank: number): Inbox;
}

export class WorkloadBuilder {
  private readonly columns: Columns<IntList>;
  private readonly rank: IntList;
  private readonly operations = new Map([[POINT_TO_POINT, 0]]);
  private readonly communicatorSizes: number[] = [];
  private time: Float64Array;

  /** `room` is a guess at the number of events. */
  constructor(
    private readonly ranks: number,
    room = 0,
  ) {
    this.columns = Object.fromEntries(COLUMNS.map((name) => [name, new IntList(room)])) as Columns<IntList>;
    this.rank = new IntList(room);
    this.time = new Float64Array(room + 1);
  }

  get length(): number {
    return this.rank.length;
  }

  addCommunicator(size: number): number {
    return this.communicatorSizes.push(size) - 1;
  }

  /** Returns the event's number. */
  add(event: MatchingEvent, subject = -1): number {
    const { columns, operations, length } = this;
    const { collective } = event;
    if (collective && !operations.has(collective.operation)) operations.set(collective.operation, operations.size);
    if (length === this.time.length) this.time = doubled(this.time);
    this.time[length] = event.time;
    columns.kind.push(event.kind);
    columns.communicator.push(event.communicator);
    columns.source.push(event.source);
    columns.tag.push(event.tag);
    columns.operation.push(collective ? (operations.get(collective.operation) ?? 0) : 0);
    columns.sizeClass.push(collective ? Math.ceil(Math.log2(collective.bytes + 1)) : 0);
    columns.call.push(collective ? collective.call : 0);
    columns.subject.push(subject);
    return this.rank.push(event.rank);
  }

  /** Returns false, and adds nothing, unless `receive` is the number of a point-to-point receive. */
  addCancel(time: number, receive: number): boolean {
    const { kind, operation, communicator, source, tag } = this.columns;
    if (receive >= this.length || kind.items[receive] !== RECEIVE || operation.items[receive] !== 0) return false;
    const key = { communicator: communicator.items[receive], source: source.items[receive], tag: tag.items[receive] };
    this.add({ kind: CANCEL, time, rank: this.rank.items[receive], ...key }, receive);
    return true;
  }

  /** Leaves out what happens from `horizon` on. Events of one time keep the order in which they were added. */
  build(horizon = Number.POSITIVE_INFINITY): Workload {
    const { ranks, time, communicatorSizes } = this;
    const { start, members } = bucketsOf(this.rank.view(), ranks);
    const inboxOf = (rank: number): Inbox => {
      const events: number[] = [];
      for (let index = start[rank]; index < start[rank + 1]; index++)
        if (time[members[index]] < horizon) events.push(members[index]);
      // Each sender's events are in order already, and an array's sort only has to merge such runs.
      return this.gather(new Int32Array(events.sort((a, b) => time[a] - time[b])));
    };
    return { ranks, communicatorSizes, operations: [...this.operations.keys()], inboxOf };
  }

  private gather(events: Int32Array): Inbox {
    const columns = Object.fromEntries(
      COLUMNS.map((name) => [name, lookUp(this.columns[name].items, events)]),
    ) as Columns<Int32Array>;
    const { communicator, operation, source, subject } = columns;
    const cancelled = new Map(
      Array.from(
        subject.filter((event) => event >= 0),
        (event) => [event, -1],
      ),
    );
    for (let index = 0; cancelled.size > 0 && index < events.length; index++) {
      if (cancelled.has(events[index])) cancelled.set(events[index], index);
      subject[index] = cancelled.get(subject[index]) ?? -1;
    }
    const count = this.communicatorSizes.length;
    return {
      ...columns,
      context: numberPairs(operation, communicator, count),
      peer: numberPairs(source, communicator, count),
    };
  }
}

/** Numbers the distinct pairs from 0. One that starts with `ANY` gets that. */
function numberPairs(firsts: Int32Array, seconds: Int32Array, secondCount: number): Int32Array {
  const numbers = new Map<number, number>();
  return firsts.map((first, index) => {
    if (first === ANY) return ANY;
    const pair = first * secondCount + seconds[index];
    const known = numbers.get(pair);
    if (known !== undefined) return known;
    numbers.set(pair, numbers.size);
    return numbers.size - 1;
  });
}
