import { readSummary } from '../../libsplace/files/summary.js';
import { wordRecord } from '../../libsplace/files/summary-wording.js';
import { analyseTrace } from '../../matching/trace-analysis.js';
import type { Profile } from '../../pattern/profile/profile.js';
import { groupBy, sum } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { silence } from '../../support/notices.js';
import { formatBytes } from '../format.js';
import { warningsOf } from '../matching-summary.js';
import type { RunDetails } from './model.js';

const MOST_ROWS = 200;
const MOST_HOT_RANKS = 20;

/** A row for each kind of call: its name, their number, and the mean size of a message or block. */
export function callsOf({ totals, collectives, topologies }: Profile): string[][] {
  const exchanges = topologies.flatMap((topology) => topology.exchanges);
  const all = [
    ...Object.entries(totals).map(([kind, { bytes, messages }]) => ({
      operation: `${kind} messages`,
      bytes,
      calls: messages,
    })),
    ...collectives,
    ...exchanges.map((exchange) => ({ ...exchange, operation: `neighbor-${exchange.operation}` })),
  ];
  return [...groupBy(all, ({ operation }) => operation)].flatMap(([operation, group]) => {
    const [calls, bytes] = [sum(group.map((call) => call.calls)), sum(group.map((call) => call.bytes))];
    return calls === 0 ? [] : [[operation, `${calls}`, formatBytes(bytes / calls)]];
  });
}

export function eventsOf(summary: string): RunDetails['events'] {
  const { events, verdicts, refusal } = readSummary(summary);
  if (refusal) throw new InputError(refusal, { file: summary, hint: 'Upgrade splace.' });
  const [scheduled, fallbacks, others]: string[][][] = [[], [], []];
  for (const event of [...events].sort((a, b) => b.count - a.count).slice(0, MOST_ROWS)) {
    const wording = wordRecord(event);
    const times = `${event.count}`;
    if (wording.scheduled) scheduled.push([...wording.scheduled, times]);
    else if (wording.fallback) fallbacks.push([...wording.fallback, times]);
    else others.push([wording.sentence, times]);
  }
  const trials = verdicts
    .slice(0, MOST_ROWS)
    .map(({ collective, algorithm, sizeClass, scheduleWins }) => [
      collective,
      algorithm,
      sizeClass === 64 ? 'uneven' : `under ${formatBytes(2 ** sizeClass)}`,
      scheduleWins ? 'schedule' : 'library',
    ]);
  return { scheduled, fallbacks, trials, others };
}

export function matchingOf(trace: string): RunDetails['matching'] {
  const analysis = analyseTrace(trace, silence);
  return {
    designs: analysis.designs.map(({ design, visited }) => ({
      design,
      perMessage: visited / (analysis.messages || 1),
    })),
    hotRanks: analysis.hotRanks
      .slice(0, MOST_HOT_RANKS)
      .map(({ rank, visited, messages }) => ({ rank, perMessage: visited / (messages || 1) })),
    warnings: warningsOf(analysis).map((warning) => warning.replace('--json', 'splace matching --json')),
  };
}
