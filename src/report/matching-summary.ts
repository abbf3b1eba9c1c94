import type { HotRank } from '../matching/analyse.js';
import type { ScheduleAnalysis } from '../matching/schedule-analysis.js';
import type { TraceAnalysis } from '../matching/trace-analysis.js';
import { POINT_TO_POINT } from '../matching/workload.js';
import { countOf, formatTable, printable } from './format.js';

type Subject = TraceAnalysis | ScheduleAnalysis;

const RANKS_NAMED = 5;

export function describeMatching(analysis: Subject): string[] {
  const { ranks, messages, longest, designs } = analysis;
  const rows = designs.map(({ design, visited, pointers, mostVisited, mostLists }) => [
    design,
    `${visited}`,
    perMessage(visited, messages),
    ...[pointers, mostVisited, mostLists].map(String),
  ]);
  return [
    `${printable(titleOf(analysis))}: ${countOf(ranks, 'rank')}, ${countOf(messages, 'message')}`,
    `Modelled, with arrivals in ${'trace' in analysis ? 'the order of their send times' : 'random order within each stage'}.`,
    '',
    ...formatTable([['design', 'entries visited', 'per message', 'pointers', 'busiest rank', 'lists'], ...rows]),
    '',
    `Longest queues: ${longest.posted} posted, ${longest.unexpected} unexpected.`,
  ];
}

export function warningsOf(analysis: Subject): string[] {
  const { hotRanks } = analysis;
  const more = hotRanks.length - RANKS_NAMED;
  return [
    ...('trace' in analysis ? gapsIn(analysis) : []),
    ...hotRanks.slice(0, RANKS_NAMED).map((hot) => `${describeHotRank(hot)}; ${adviceFor(hot, 'trace' in analysis)}`),
    ...(more > 0 ? [`${countOf(more, 'more rank is', 'more ranks are')} hot; --json lists them all`] : []),
  ];
}

function titleOf(analysis: Subject): string {
  if ('trace' in analysis) return `${analysis.trace}${analysis.whole ? '' : ' (part of a run)'}`;
  const { collective, algorithm, isLibrary, calls } = analysis;
  return `${countOf(calls, 'call')} of ${collective} by ${isLibrary ? `the library, taken as ${algorithm}` : algorithm}`;
}

function gapsIn({ cutRanks, paused, unmatched }: TraceAnalysis): string[] {
  const lonely = countOf(unmatched, 'message or receive', 'messages or receives');
  const gaps = [];
  if (cutRanks.length > 0)
    gaps.push(
      `the trace is cut short, because ${countOf(cutRanks.length, 'rank')} ran out of room, so only the start of the run is replayed; raise SPLACE_TRACE_EVENTS, or use --record-section`,
    );
  if (unmatched > 0 && paused) gaps.push(`recording was paused, and the replay leaves out ${lonely} with no partner`);
  else if (unmatched > 0) gaps.push(`${lonely} found no partner, and stayed in the queues`);
  return gaps;
}

function describeHotRank({ rank, visited, messages, queue, longest, operation, best }: HotRank): string {
  const better = best.visited < visited ? ` (${best.design}: ${perMessage(best.visited, messages)})` : '';
  const entries = queue === 'posted' ? 'posted receives' : 'unexpected messages';
  return `rank ${rank} is hot: a single list visits ${perMessage(visited, messages)} entries for each message${better}, mostly for ${operation} among up to ${longest} ${entries}`;
}

function adviceFor({ operation, queue, wildcardReceives, messages }: HotRank, isTrace: boolean): string {
  if (!isTrace) return 'choose an --algorithm that sends this rank fewer messages at once';
  if (operation !== POINT_TO_POINT)
    return 'if your library sends these directly, have it use a tree or node leaders, or synchronise between calls';
  if (queue === 'posted') return 'post receives in the order in which their messages come, or fewer at once';
  if (2 * wildcardReceives > messages) return 'take messages in the order in which they come, with MPI_ANY_TAG';
  return 'post receives before their messages come and in that order, or merge the messages';
}

function perMessage(visited: number, messages: number): string {
  return messages === 0 ? '-' : (visited / messages).toFixed(1);
}
