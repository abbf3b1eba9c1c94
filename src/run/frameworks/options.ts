import { basename } from 'node:path';
import type { Call } from './calls.js';
import type { Word } from './word.js';

export interface Option {
  value: string;
  words: Word[];
}

/** By name, with hyphens for underscores. The last of a name counts, and has the words of all. */
export type Options = Map<string, Option>;

/** A node's rank as a task of a step with one task a node can take it from Slurm. */
export const SLURMS_RANK = /^\$\{?SLURM_(NODEID|PROCID)\}?$/;
const ALL_NODES = /^\$\{?SLURM_(NNODES|NTASKS|JOB_NUM_NODES|STEP_NUM_(NODES|TASKS))\}?$/;

/** Reads Python's argparse options up to the first other word, whose index is `end`. `flags` take no value. */
export function readOptions(words: readonly Word[], start: number, flags: RegExp): { options: Options; end: number } {
  const options: Options = new Map();
  let end = start;
  while (end < words.length && /^-./.test(words[end].value) && words[end].value !== '--') {
    const [, spelt, attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(words[end].value) ?? [];
    const name = spelt.replaceAll('_', '-');
    const isWhole = attached !== undefined || flags.test(name) || /^-[a-z]./.test(words[end].value);
    const own = words.slice(end, end + (isWhole ? 1 : 2));
    const value = attached ?? own[1]?.value ?? '1';
    options.set(name, { value, words: [...(options.get(name)?.words ?? []), ...own] });
    end += own.length;
  }
  return { options, end };
}

/** The value of a long option anywhere among these words, for a program of which we do not know all options. */
export function valueIn(words: readonly Word[], name: string): string | undefined {
  const spelt = words.map(({ value }) => value.replace(/^[^=]*/, (key) => key.replaceAll('_', '-')));
  const index = spelt.findLastIndex((word) => word === `--${name}` || word.startsWith(`--${name}=`));
  if (index < 0) return undefined;
  return spelt[index] === `--${name}` ? (words[index + 1]?.value ?? '') : spelt[index].slice(name.length + 3);
}

export function countIn(text = ''): number | undefined {
  return /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined;
}

/** Nothing for Slurm's own count, which is right for any step. `NaN` for a value that cannot be read. */
export function nodesIn(text: string): number | undefined {
  return ALL_NODES.test(text) ? undefined : (countIn(text) ?? Number.NaN);
}

/** The index after a program of that name or after `-m` with that module, or -1. The value of an option is no program. */
export function indexAfter({ words }: Call, program: string, module: RegExp): number {
  const index = words.findIndex(({ value }, at) => {
    const before = words[at - 1]?.value ?? '';
    return before === '-m'
      ? module.test(value)
      : basename(value) === program && !/^--[^=]+$/.test(before.replace(/^--nv$|^--rocm$/, ''));
  });
  return index < 0 ? -1 : index + 1;
}
