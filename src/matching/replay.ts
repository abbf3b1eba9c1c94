import { lookUp, range } from '../support/arrays.js';
import { type Design, NONE, type Queue, Search } from './queue.js';
import { ANY, ARRIVAL, CANCEL, type Inbox, PROBE, RECEIVE, type Workload } from './workload.js';

export type QueueName = 'posted' | 'unexpected';

export interface QueueReplay {
  queue: Queue;
  search: Search;
  length: number;
  longest: number;
}

export interface Replay extends Record<QueueName, QueueReplay> {
  /** The entry that each event found, or `NONE`. */
  found: Int32Array;
  /** Entries visited, for each of the workload's operations. */
  visitedBy: Float64Array;
}

/** `profile` is an earlier replay of the inbox, for the designs that are set up from one. */
export function replay(workload: Workload, inbox: Inbox, design: Design, profile?: Replay): Replay {
  const { kind, operation } = inbox;
  const [posted, unexpected] = [RECEIVE, ARRIVAL].map((held): QueueReplay => {
    const search = new Search(inbox);
    let loads: Map<number, number> | undefined;
    const queue = design({
      ranks: workload.ranks,
      communicatorSizes: workload.communicatorSizes,
      search,
      get loads() {
        loads ??= loadsOf(inbox, held, profile);
        return loads;
      },
    });
    return { queue, search, length: 0, longest: 0 };
  });
  const found = new Int32Array(kind.length);
  const visitedBy = new Float64Array(workload.operations.length);
  for (let event = 0; event < kind.length; event++) {
    const searched = kind[event] === ARRIVAL || kind[event] === CANCEL ? posted : unexpected;
    const before = searched.search.visited;
    found[event] = searched.queue.find(event, kind[event] !== PROBE);
    visitedBy[operation[event]] += searched.search.visited - before;
    if (found[event] !== NONE) searched.length -= kind[event] === PROBE ? 0 : 1;
    else if (kind[event] === ARRIVAL) enter(unexpected, event);
    else if (kind[event] === RECEIVE) enter(posted, event);
  }
  return { posted, unexpected, found, visitedBy };
}

/** The inbox without the entries that a replay left in its queues. No match depends on those. */
export function withoutLeftovers(inbox: Inbox, { found }: Replay): Inbox {
  const { kind } = inbox;
  const isKept = kind.map((what, event) => Number(what === PROBE || what === CANCEL || found[event] !== NONE));
  for (let event = 0; event < kind.length; event++)
    if (found[event] !== NONE && kind[event] !== PROBE) isKept[found[event]] = 1;
  const kept = range(kind.length).filter((event) => isKept[event]);
  const renumbered = new Int32Array(kind.length).fill(NONE);
  for (let index = 0; index < kept.length; index++) renumbered[kept[index]] = index;
  const rest = { ...inbox };
  for (const name of Object.keys(inbox) as (keyof Inbox)[]) rest[name] = lookUp(inbox[name], kept);
  return { ...rest, subject: rest.subject.map((event) => (event === NONE ? NONE : renumbered[event])) };
}

function enter(replayed: QueueReplay, entry: number): void {
  replayed.queue.add(entry);
  replayed.longest = Math.max(replayed.longest, ++replayed.length);
}

function loadsOf({ kind, peer }: Inbox, held: number, profile?: Replay): Map<number, number> {
  const loads = new Map<number, number>();
  for (let event = 0; profile && event < kind.length; event++)
    if (kind[event] === held && profile.found[event] === NONE && peer[event] !== ANY)
      loads.set(peer[event], (loads.get(peer[event]) ?? 0) + 1);
  return loads;
}
