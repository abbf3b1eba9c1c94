import { readFileSync } from 'node:fs';
import { nodesAround, syntaxOf } from '../input/shell-syntax.js';
import type { Source } from '../input/source.js';
import type { NamedValue } from '../slurm/command-line.js';
import { InputError } from '../support/errors.js';
import { formatDirectives } from './directives.js';
import {
  AROUND_SOURCE,
  defineLauncher,
  FUNCTION_CHECK,
  OPTIONAL_LAUNCHER,
  type ScriptLauncher,
} from './launcher-variable.js';
import { checkShebang } from './shebang.js';
import { findSourcedFiles, mayHoldSrun } from './sourced-files.js';
import { findSrunLines } from './srun-lines.js';

/** The blank lines and comments at the top, among which sbatch looks for directives. */
const HEADER = /^(?:[ \t]*(?:#.*)?\r?\n)*/;
/** The ways to hand a function to another shell. */
const PASSES_FUNCTIONS = /\b(export|declare|typeset)(\s+-\w+)*\s+-\w*f|\ballexport\b|(\bset|^#!.*)\s+-[a-z]*a/m;

export interface Conversion {
  script: Buffer;
  placed: number;
  /** The lines that were left alone, each with its place and the reason. */
  left: string[];
}

/** Whether a file is a batch script to convert, and not a program to run. */
export function isBatchScript(path: string): boolean {
  if (/\.(sbatch|slurm)$/.test(path)) return true;
  try {
    const bytes = readFileSync(path);
    return !bytes.includes(0) && /^#SBATCH|(?<![\w.-])srun\s/m.test(bytes.toString('latin1'));
  } catch {
    return false;
  }
}

/** Makes a script's srun lines placed launches. It only inserts, so every byte of the script stays. */
export function convertScript(
  { name, stored }: Source,
  directives: NamedValue[],
  launcher: ScriptLauncher,
): Conversion {
  // One character for each byte keeps any encoding as it is.
  const text = stored.toString('latin1');
  if (/^splace_run=/m.test(text)) throw new InputError('this script is converted already', { file: name });
  checkShebang(text, name);
  const nodes = syntaxOf(text);
  const sourced = findSourcedFiles(nodes.filter(({ type }) => type === 'Command'));
  const lines = findSrunLines(text, nodes, sourced);
  const offsets = lines.flatMap(({ offset, obstacle }) => (obstacle ? [] : offset));
  const header = HEADER.exec(text)?.[0] ?? '';
  // Comments after the last directive belong to the first command.
  const top = /^[\s\S]*(?:^#SBATCH|^#!).*\n/m.exec(header)?.[0].length ?? 0;
  const isHeterogeneous = /^#SBATCH\s+(hetjob|packjob)\b/m.test(header);
  const isInFunction = (offset: number): boolean => nodesAround(nodes, offset).some(({ type }) => type === 'Function');
  // Every program of the job sees an exported variable, so it is exported only for a function that may travel.
  const exported = offsets.some(isInFunction) && PASSES_FUNCTIONS.test(text) ? 'export splace_run\n' : '';
  // A function may run in a shell that lacks the check.
  const checked = sourced.filter((file) => offsets.length > 0 && mayHoldSrun(file) && !isInFunction(file.command.pos));
  const inserts = [
    { offset: top, text: formatDirectives(isHeterogeneous ? [] : directives) },
    { offset: top, text: offsets.length > 0 ? `\n${defineLauncher(launcher)}${exported}${FUNCTION_CHECK}` : '' },
    ...offsets.map((offset) => ({ offset, text: OPTIONAL_LAUNCHER })),
    ...checked.flatMap(({ command }) => [
      { offset: command.pos, text: AROUND_SOURCE.before },
      { offset: command.end, text: AROUND_SOURCE.after },
    ]),
  ].sort((a, b) => a.offset - b.offset);
  const left = lines.flatMap(({ offset, obstacle }) =>
    obstacle ? `${name}:${text.slice(0, offset).split('\n').length}: left alone, since ${obstacle}` : [],
  );
  const pieces = inserts.flatMap((insert, index) => [
    stored.subarray(inserts[index - 1]?.offset ?? 0, insert.offset),
    Buffer.from(insert.text),
  ]);
  return {
    script: Buffer.concat([...pieces, stored.subarray(inserts[inserts.length - 1].offset)]),
    placed: offsets.length,
    left: [...new Set(left)],
  };
}

/** The words of each of a script's own directives, as far as they are plain. */
export function directiveWords({ stored }: Source): string[][] {
  const header = HEADER.exec(stored.toString())?.[0] ?? '';
  return [...header.matchAll(/^#SBATCH\s+([^#\n]*)/gm)].map(([, words]) => words.match(/\S+/g) ?? []);
}
