import { existsSync, readFileSync } from 'node:fs';
import { readRecord, type SummaryRecord } from './summary-record.js';
import { readSentence } from './summary-version-1.js';
import { wordRecord } from './summary-wording.js';
import { type TrialResult, trialResultOf } from './trial-result.js';

const VERSION = 2;
const MOST_EVENTS = 12;
const OUTCOMES: Record<RunSummary['outcome'], string | undefined> = {
  'not intercepted': 'no MPI call was intercepted, so nothing was recorded or moved',
  'not finalised': 'the program did not reach the end of MPI_Finalize, so any profile ends at its last checkpoint',
  finished: undefined,
};

export interface RunEvent extends SummaryRecord {
  count: number;
}

/** What libsplace wrote of a run. A wrapper may have started several programs, and their events are summed. */
export interface RunSummary {
  outcome: 'not intercepted' | 'not finalised' | 'finished';
  events: RunEvent[];
  verdicts: TrialResult[];
  /** Why the file was not read. It is not thrown, since the job has ended and must keep its exit code. */
  refusal?: string;
}

export function readSummary(path: string): RunSummary {
  if (!existsSync(path)) return { outcome: 'not intercepted', events: [], verdicts: [] };
  const lines = readFileSync(path, 'utf8')
    .trim()
    .split(/\r\n?|\n/);
  const outcome = lines.at(-1) === 'end' ? 'finished' : 'not finalised';
  const later = lines
    .map((line) => Number(/^splace-summary\s+(\d+)/.exec(line)?.[1]))
    .find((version) => version > VERSION);
  if (later === undefined) {
    // The loader writes a whole summary, of one record, for a program that it leaves alone.
    const programs = lines.filter((line) => line.includes('splace-summary ')).length;
    const isUnserved = programs > 0 && lines.filter((line) => line.startsWith('1\tunserved\t')).length === programs;
    return { outcome: isUnserved ? 'not intercepted' : outcome, ...readEvents(lines) };
  }
  const refusal = `the summary has version ${later}, and this splace reads up to ${VERSION}`;
  return { outcome, events: [], verdicts: [], refusal };
}

/** A few lines, in which the calls that were left to the library come last. */
export function describeRun({ outcome, events, verdicts, refusal }: RunSummary): string[] {
  if (refusal) return [refusal];
  const isLeft = ({ code }: RunEvent): number => Number(code === 'left');
  const lines = [...events]
    .sort((a, b) => isLeft(a) - isLeft(b))
    .map((event) => wordRecord(event).sentence + (event.count > 1 ? ` (${event.count} times)` : ''));
  const rest = lines.splice(MOST_EVENTS);
  if (rest.length > 0) lines.push(`and ${rest.length} more such events`);
  const wins = verdicts.filter(({ scheduleWins }) => scheduleWins).length;
  if (verdicts.length > 0) lines.push(`timed against the library, schedules won ${wins} of ${verdicts.length} trials`);
  const isExplained = outcome === 'not intercepted' && events.length > 0;
  return isExplained ? lines : [lines, OUTCOMES[outcome] ?? []].flat();
}

function readEvents(lines: string[]): Pick<RunSummary, 'events' | 'verdicts'> {
  const events = new Map<string, RunEvent>();
  const verdicts: TrialResult[] = [];
  for (const line of lines) {
    const [, count, separator, rest] = /^(\d+)([\t ])(.+)$/s.exec(line) ?? [];
    if (rest === undefined) continue;
    // Programs with different libraries may add to one file at once, so each line tells its own version.
    const record = separator === '\t' ? readRecord(rest) : readSentence(rest);
    const trial = trialResultOf(record);
    const key = JSON.stringify(record);
    if (trial) verdicts.push(trial);
    else events.set(key, { ...record, count: (events.get(key)?.count ?? 0) + Number(count) });
  }
  return { events: [...events.values()], verdicts };
}
