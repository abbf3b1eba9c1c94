// How far apart two lines of one program are. A wrong profile can cost a run dearly, so lines that look like another
// problem are not near at all: those with another input file, or with several other numbers.
import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { sum } from '../support/arrays.js';

/** Words and options that name what has no bearing on who talks to whom. */
const INCIDENTAL =
  /seed|rand|(^|[^a-z])(log(file)?|out(put|file|dir)?|err|name|tag|label|job|id|rng)($|[^a-z])|^-[lo]$/i;
const NUMBERS = /^[-+]?\.?\d[\d.e+\-x,:]*$/i;
const DISTANCES = { incidental: 1, word: 4, number: 8, input: Number.POSITIVE_INFINITY };
type Kind = keyof typeof DISTANCES;

interface Word {
  /** The same for all spellings of a path. */
  meaning: string;
  kind: Kind;
}

/** Infinite unless a profile of the earlier arguments is worth trying for the new ones. */
export function distanceBetween(earlier: readonly string[], now: readonly string[], folder: string): number {
  const before = wordsOf(earlier, folder);
  const after = wordsOf(now, folder);
  const lost = without(before, after);
  const gained = without(after, before);
  const numbersIn = (words: Word[]): number => words.filter(({ kind }) => kind === 'number').length;
  if (Math.max(numbersIn(lost), numbersIn(gained)) > 1) return Number.POSITIVE_INFINITY;
  // A file that only the earlier line names may be one that it wrote.
  const kinds = [...lost.map(({ kind }) => (kind === 'input' ? 'word' : kind)), ...gained.map(({ kind }) => kind)];
  return sum(kinds.map((kind) => DISTANCES[kind]));
}

function wordsOf(line: readonly string[], folder: string): Word[] {
  // `bash -c` has a whole line in one argument, and `--in=file` is `--in file`.
  const words = line.flatMap((word) => (pathOf(word, folder) ? word : word.split(/[\s=]+/)));
  let place = 0;
  return words.map((word, index) => {
    const label = words[index - 1] ?? '';
    const path = pathOf(word, folder);
    const kind = kindOf(word, label, path);
    // Two numbers that change places make another problem.
    return { kind, meaning: kind === 'number' ? `${place++} ${word}` : (path ?? resolve(folder, word)) };
  });
}

function kindOf(word: string, label: string, path?: string): Kind {
  if (INCIDENTAL.test(word) || (INCIDENTAL.test(label) && !word.startsWith('-'))) return 'incidental';
  if (path && statSync(path, { throwIfNoEntry: false })?.isFile()) return 'input';
  return NUMBERS.test(word) ? 'number' : 'word';
}

function pathOf(word: string, folder: string): string | undefined {
  try {
    return word === '' ? undefined : realpathSync(resolve(folder, word));
  } catch {
    return undefined;
  }
}

function without(words: readonly Word[], others: readonly Word[]): Word[] {
  const meanings = new Set(others.map(({ meaning }) => meaning));
  return words.filter(({ meaning }) => !meanings.has(meaning));
}
