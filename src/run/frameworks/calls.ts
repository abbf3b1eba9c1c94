// The commands that a task runs, as far as its line shows them: its own words, and those inside `bash -c`.
import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Program } from '../../launch/program.js';
import { lastValue } from '../../slurm/command-line.js';
import type { Word } from './word.js';

export interface Call {
  words: Word[];
  /** The whole line, and the words of it that run in front of a shell. */
  command: string[];
  outer: string[];
  /** The shell text around the call. */
  script: string;
  /** Reads a small file that the call names. */
  textOf(path: string): string;
}

const SHELL = /^(ba|da|z|k)?sh$/;
const LONGEST_FILE = 2 ** 20;
/** What runs its command in another environment than its own. */
const CLEARS_VARIABLES = /^(--(cleanenv|containall|compat|ignore-environment)|-[eCi]|docker|podman(-hpc)?|sudo|ssh)$/;

/** With `opensWrapper`, a shell script that the line runs is read too. */
export async function findCalls({ line, env }: Program, opensWrapper: boolean): Promise<Call[]> {
  const { command, options } = line;
  const textOf = (path: string): string => smallFile(resolve(lastValue(options, 'chdir') ?? '.', path));
  const words = command.map((value, argument) => ({ value, place: { argument } }));
  const own: Call = { words, command, outer: [], script: '', textOf };
  const shell = command.findIndex((word) => SHELL.test(basename(word)));
  const inline = shell < 0 ? -1 : command.findIndex((word, index) => index > shell && /^-[a-z]*c[a-z]*$/.test(word));
  const file = opensWrapper ? textOf(command.slice(shell + 1).find((word) => !word.startsWith('-')) ?? '') : '';
  const script = inline >= 0 ? command[inline + 1] : shell >= 0 || /^#!.*sh\b/.test(file) ? file : '';
  // The parser is loaded only for a script that may train.
  if (!/torch|accelerate|deepspeed|python/.test(script ?? '')) return [own];
  const { commandsIn } = await import('./shell-commands.js');
  const outer = command.slice(0, Math.max(0, shell));
  const inner = commandsIn(script, env, inline >= 0 ? inline + 1 : undefined);
  return [...inner.map((found) => ({ ...own, words: found, outer, script })), own];
}

/** Whether the variables that a task is given may fail to reach the word at `start`. */
export function losesVariables({ outer, words }: Call, start: number): boolean {
  return [...outer, ...words.slice(0, start).map(({ value }) => value)].some((word) =>
    CLEARS_VARIABLES.test(basename(word)),
  );
}

/** The line without these words, or nothing if one of them does not stand on it. */
export function withoutWords({ command }: Call, words: readonly Word[]): string[] | undefined {
  const places = words.flatMap(({ place }) => place ?? []);
  if (places.length < words.length) return undefined;
  return command.flatMap((text, argument) => {
    const own = places.filter((place) => place.argument === argument);
    if (own.some(({ from }) => from === undefined)) return [];
    const cuts = own.toSorted((a, b) => (b.from ?? 0) - (a.from ?? 0));
    return cuts.reduce((rest, { from, to }) => rest.slice(0, from) + rest.slice(to), text);
  });
}

function smallFile(path: string): string {
  try {
    const status = statSync(path);
    return status.isFile() && status.size <= LONGEST_FILE ? readFileSync(path, 'utf8') : '';
  } catch {
    // It may exist on the nodes alone.
    return '';
  }
}
