import { minimumBy, sum } from '../support/arrays.js';
import { single } from './designs/single.js';
import { DESIGNS } from './designs.js';
import { type QueueName, type Replay, replay, withoutLeftovers } from './replay.js';
import { ANY, ARRIVAL, type Inbox, RECEIVE, type Workload } from './workload.js';

/** A rank is hot if the single list visits this many entries for each message that it gets. */
const HOT_DEPTH = 32;

export interface DesignFigures {
  design: string;
  /** Over all ranks. */
  visited: number;
  pointers: number;
  /** The most of any one rank. */
  mostVisited: number;
  mostLists: number;
}

export interface HotRank {
  rank: number;
  messages: number;
  /** Under the single list, as are the next three. */
  visited: number;
  /** Where most of those visits were, and for what. */
  queue: QueueName;
  longest: number;
  operation: string;
  wildcardReceives: number;
  best: { design: string; visited: number };
}

export interface Analysis {
  modelled: true;
  ranks: number;
  events: number;
  messages: number;
  /** Messages and receives that found no partner. */
  unmatched: number;
  longest: Record<QueueName, number>;
  designs: DesignFigures[];
  /** The costliest first. */
  hotRanks: HotRank[];
}

export interface AnalysisOptions {
  /** Where parts of a run are missing, an entry whose partner went unrecorded would lengthen every later search. */
  dropsUnmatched?: boolean;
  /** The world rank of each of the workload's. */
  members?: readonly number[];
}

export function analyse(workload: Workload, { dropsUnmatched, members }: AnalysisOptions = {}): Analysis {
  const designs = Object.keys(DESIGNS).map((design) => ({
    design,
    visited: 0,
    pointers: 0,
    mostVisited: 0,
    mostLists: 0,
  }));
  const totals = { events: 0, messages: 0, unmatched: 0, longest: { posted: 0, unexpected: 0 } };
  const hotRanks: HotRank[] = [];
  for (let rank = 0; rank < workload.ranks; rank++) {
    const { inbox, baseline, unmatched } = replayBaseline(workload, rank, dropsUnmatched);
    const visits = Object.values(DESIGNS).map((design, index) =>
      addReplay(designs[index], design === single ? baseline : replay(workload, inbox, design, baseline)),
    );
    const messages = countWhere(inbox, (event) => inbox.kind[event] === ARRIVAL);
    totals.events += inbox.kind.length;
    totals.messages += messages;
    totals.unmatched += unmatched;
    totals.longest.posted = Math.max(totals.longest.posted, baseline.posted.longest);
    totals.longest.unexpected = Math.max(totals.longest.unexpected, baseline.unexpected.longest);
    if (messages > 0 && visits[0] >= HOT_DEPTH * messages)
      hotRanks.push({ rank: members?.[rank] ?? rank, messages, ...diagnose(workload, inbox, baseline, visits) });
  }
  hotRanks.sort((a, b) => b.visited - a.visited);
  return { modelled: true, ranks: workload.ranks, ...totals, designs, hotRanks };
}

function replayBaseline(
  workload: Workload,
  rank: number,
  dropsUnmatched = false,
): { inbox: Inbox; baseline: Replay; unmatched: number } {
  const whole = workload.inboxOf(rank);
  const first = replay(workload, whole, single);
  const unmatched = first.posted.length + first.unexpected.length;
  if (!dropsUnmatched || unmatched === 0) return { inbox: whole, baseline: first, unmatched };
  const inbox = withoutLeftovers(whole, first);
  return { inbox, baseline: replay(workload, inbox, single), unmatched };
}

/** Returns the entries that this rank visited. */
function addReplay(figures: DesignFigures, { posted, unexpected, visitedBy }: Replay): number {
  const visited = sum(visitedBy);
  figures.visited += visited;
  figures.pointers += visited - posted.search.adjacent - unexpected.search.adjacent;
  figures.mostVisited = Math.max(figures.mostVisited, visited);
  figures.mostLists = Math.max(figures.mostLists, posted.queue.lists + unexpected.queue.lists);
  return visited;
}

function diagnose(
  { operations }: Workload,
  inbox: Inbox,
  baseline: Replay,
  visits: number[],
): Omit<HotRank, 'rank' | 'messages'> {
  const queue = baseline.posted.search.visited > baseline.unexpected.search.visited ? 'posted' : 'unexpected';
  const best = minimumBy(visits.keys(), (index) => visits[index]);
  return {
    visited: visits[0],
    queue,
    longest: baseline[queue].longest,
    operation: operations[minimumBy(operations.keys(), (index) => -baseline.visitedBy[index])],
    wildcardReceives: countWhere(inbox, (event) => inbox.kind[event] === RECEIVE && inbox.source[event] === ANY),
    best: { design: Object.keys(DESIGNS)[best], visited: visits[best] },
  };
}

function countWhere({ kind }: Inbox, holds: (event: number) => boolean): number {
  let count = 0;
  for (let event = 0; event < kind.length; event++) if (holds(event)) count++;
  return count;
}
