import { readFileSync } from 'node:fs';
import { SplaceError } from '../../support/errors.js';
import { packagePath } from '../../support/package-path.js';
import type { Job } from '../job.js';
import { Step } from '../step.js';
import { SOURCES, type SourceName } from './sources.js';

export const SECONDS_FOR_A_TOOL = 10;
const SECONDS_TO_START = 60;
/** What `timeout` exits with, and what it does once it has had to kill. */
const TIMED_OUT = ['124', '137'];

/** What a node printed for each source. A source whose command did not end in time has `null`. */
export type NodeAnswers = Map<SourceName, string | null>;

/** Runs each source's command on each node. A node that answers nothing is left out. */
export async function askNodes(job: Job, names: SourceName[]): Promise<Map<string, NodeAnswers>> {
  const script = readFileSync(packagePath('libexec/ask-node'), 'utf8');
  const step = new Step(
    job,
    ['--mpi=none', '--input=none', '--kill-on-bad-exit=0', '--wait=0', '--chdir=/'],
    [
      '/bin/sh',
      '-c',
      script,
      'ask-node',
      `${SECONDS_FOR_A_TOOL}`,
      ...names.flatMap((name) => [name, SOURCES[name].command]),
    ],
  );
  const pieces = new Map(job.hosts.flatMap((host) => names.map((name): [string, string[]] => [`${host} ${name}`, []])));
  const answers = new Map<string, NodeAnswers>();
  const deadline = performance.now() / 1000 + SECONDS_TO_START + SECONDS_FOR_A_TOOL;
  try {
    while (pieces.size > 0) {
      const words = await step.read('splace-answer', deadline - performance.now() / 1000);
      if (words === undefined) break;
      const [host, name, piece] = words;
      const earlier = pieces.get(`${host} ${name}`);
      if (earlier === undefined) continue;
      if (piece !== '.') earlier.push(piece);
      else {
        pieces.delete(`${host} ${name}`);
        // Without even an exit code, the script itself did not work there.
        if (earlier.length === 0) continue;
        const output = outputIn(Buffer.from(earlier.join(''), 'base64').toString());
        answers.set(host, (answers.get(host) ?? new Map()).set(name, output));
      }
    }
  } finally {
    await step.end(pieces.size > 0 ? 0 : undefined);
  }
  if (answers.size === 0) throw new SplaceError(`no node answered${step.complaint ? ` (${step.complaint})` : ''}`);
  // A tool that is stuck in its driver cannot even be killed.
  for (const own of answers.values()) for (const name of names) if (!own.has(name)) own.set(name, null);
  return answers;
}

/** The last line is the command's exit code. */
function outputIn(text: string): string | null {
  const end = text.lastIndexOf('\n');
  return TIMED_OUT.includes(text.slice(end + 1)) ? null : text.slice(0, Math.max(0, end));
}
