import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Source } from '../input/source.js';
import type { NamedValue } from '../slurm/command-line.js';
import { InputError } from '../support/errors.js';
import { formatDirectives } from './directives.js';
import { defineLauncher, launcherPrefix, type ScriptLauncher } from './launcher-variable.js';
import { findSrunLines } from './srun-lines.js';

/** The blank lines and comments at the top, among which sbatch looks for directives. */
const HEADER = /^(?:[ \t]*(?:#.*)?\r?\n)*/;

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
  const prefix = launcherPrefix(shellOf(text, name));
  const lines = findSrunLines(text);
  const offsets = lines.flatMap(({ offset, obstacle }) => (obstacle ? [] : offset));
  const header = HEADER.exec(text)?.[0] ?? '';
  // Comments after the last directive belong to the first command.
  const top = /^[\s\S]*(?:^#SBATCH|^#!).*\n/m.exec(header)?.[0].length ?? 0;
  const isHeterogeneous = /^#SBATCH\s+(hetjob|packjob)\b/m.test(header);
  const inserts = [
    {
      offset: top,
      text:
        formatDirectives(isHeterogeneous ? [] : directives) +
        (offsets.length > 0 ? `\n${defineLauncher(launcher)}` : ''),
    },
    ...offsets.map((offset) => ({ offset, text: prefix })),
  ];
  const pieces = inserts.flatMap((insert, index) => [
    stored.subarray(inserts[index - 1]?.offset ?? 0, insert.offset),
    Buffer.from(insert.text),
  ]);
  return {
    script: Buffer.concat([...pieces, stored.subarray(inserts[inserts.length - 1].offset)]),
    placed: offsets.length,
    left: lines.flatMap(({ offset, obstacle }) =>
      obstacle ? `${name}:${text.slice(0, offset).split('\n').length}: left alone, since ${obstacle}` : [],
    ),
  };
}

/** The words of each of a script's own directives, as far as they are plain. */
export function directiveWords({ stored }: Source): string[][] {
  const header = HEADER.exec(stored.toString())?.[0] ?? '';
  return [...header.matchAll(/^#SBATCH\s+([^#\n]*)/gm)].map(([, words]) => words.match(/\S+/g) ?? []);
}

function shellOf(text: string, file: string): string {
  const [, program = 'sh', argument] = /^#!\s*(\S+)[ \t]*(\S*)/.exec(text) ?? [];
  const shell = basename(basename(program) === 'env' ? argument : program);
  if (/^(ba|da|k|z)?sh$/.test(shell)) return shell;
  throw new InputError(`only shell scripts can be converted, and this is for ${shell}`, {
    file,
    line: 1,
    hint: 'Write `splace run` where it says srun.',
  });
}
