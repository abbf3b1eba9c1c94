import { existsSync, readFileSync } from 'node:fs';

/** What libsplace wrote of a run. A wrapper may have started several programs, and their events are summed. */
export interface RunSummary {
  outcome: 'not intercepted' | 'not finalised' | 'finished';
  /** How often each sentence held. */
  events: Map<string, number>;
}

export function readSummary(path: string): RunSummary {
  const events = new Map<string, number>();
  if (!existsSync(path)) return { outcome: 'not intercepted', events };
  const text = readFileSync(path, 'utf8');
  for (const [, count, sentence] of text.matchAll(/^(\d+) (.+)$/gm))
    events.set(sentence, (events.get(sentence) ?? 0) + Number(count));
  return { outcome: text.endsWith('\nend\n') ? 'finished' : 'not finalised', events };
}
