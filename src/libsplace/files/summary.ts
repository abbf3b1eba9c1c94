import { existsSync, readFileSync } from 'node:fs';
import { readVerdict, type TrialResult } from './trial-result.js';

const MOST_EVENTS = 12;
const OUTCOMES: Record<RunSummary['outcome'], string | undefined> = {
  'not intercepted': 'no MPI call was intercepted, so nothing was recorded or moved',
  'not finalised': 'the program did not reach the end of MPI_Finalize, so there is no profile and no summary',
  finished: undefined,
};

/** What libsplace wrote of a run. A wrapper may have started several programs, and their events are summed. */
export interface RunSummary {
  outcome: 'not intercepted' | 'not finalised' | 'finished';
  /** How often each sentence held. */
  events: Map<string, number>;
  verdicts: TrialResult[];
}

export function readSummary(path: string): RunSummary {
  const [events, verdicts] = [new Map<string, number>(), [] as TrialResult[]];
  if (!existsSync(path)) return { outcome: 'not intercepted', events, verdicts };
  const text = readFileSync(path, 'utf8');
  for (const [, count, sentence] of text.matchAll(/^(\d+) (.+)$/gm)) {
    const verdict = readVerdict(sentence);
    if (verdict) verdicts.push(verdict);
    else events.set(sentence, (events.get(sentence) ?? 0) + Number(count));
  }
  return { outcome: text.endsWith('\nend\n') ? 'finished' : 'not finalised', events, verdicts };
}

/** A few lines, in which the calls that were left to the library come last. */
export function describeRun({ outcome, events, verdicts }: RunSummary): string[] {
  const isLeft = (sentence: string): number => Number(sentence.includes(' was left to '));
  const lines = [...events]
    .sort(([a], [b]) => isLeft(a) - isLeft(b))
    .map(([sentence, count]) => (count > 1 ? `${sentence} (${count} times)` : sentence));
  const rest = lines.splice(MOST_EVENTS);
  if (rest.length > 0) lines.push(`and ${rest.length} more such events`);
  const wins = verdicts.filter(({ scheduleWins }) => scheduleWins).length;
  if (verdicts.length > 0) lines.push(`timed against the library, schedules won ${wins} of ${verdicts.length} trials`);
  return [lines, OUTCOMES[outcome] ?? []].flat();
}
