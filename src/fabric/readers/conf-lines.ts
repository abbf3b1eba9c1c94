import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { checkLimit } from '../../input/limits.js';
import { type Line, linesOf, readSource, type Source, textOf, unpack } from '../../input/source.js';
import { at, InputError } from '../../support/errors.js';
import { isSnapshot } from '../snapshot/envelope.js';

/** The logical lines of a Slurm configuration file: no comments, continuations joined, `Include` followed. */
export function readConfLines(source: Source): Line[] {
  const lines: Line[] = [];
  // No file is read twice, so a few that include each other many times cannot multiply.
  const hasLines = new Map<string, boolean>();
  const read = (file: Source, chain: string[]): void => {
    for (const line of joinContinuations(linesOf(file))) {
      const included = /^include\s+"?([^"]+)"?$/i.exec(line.text)?.[1];
      if (included === undefined) lines.push(line);
      else include(isAbsolute(included) ? included : join(dirname(file.name), included), line, chain);
    }
  };
  const include = (path: string, place: Line, chain: string[]): void => {
    const [identity, before] = [identify(path), lines.length];
    if (chain.includes(identity)) throw new InputError(`${path} includes itself`, place);
    if (hasLines.get(identity)) throw new InputError(`${path} is included twice`, place);
    if (hasLines.has(identity)) return;
    at(place, () => checkLimit('levels of nesting', chain.length));
    read(readIncluded(path, place), [...chain, identity]);
    hasLines.set(identity, lines.length > before);
  };
  read(source, [identify(source.name)]);
  return lines;
}

/** What a topology takes from other files, which must count towards the key of a cached plan. */
export function includedText({ name, stored }: Source): string[] {
  const source = { name, stored: unpack({ name, stored }) };
  if (isSnapshot(source.stored) || !/^[ \t]*include[ \t]/im.test(textOf(source))) return [];
  return readConfLines(source).map(({ text }) => text);
}

function identify(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

function readIncluded(path: string, place: Line): Source {
  try {
    return readSource(path);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Include ${error.message}`, place) : error;
  }
}

function* joinContinuations(lines: Iterable<Line>): Generator<Line> {
  let open: Line | undefined;
  let last = 0;
  for (const line of lines) {
    // As in Slurm, an empty line ends what was continued.
    if (open && line.line > last + 1) {
      yield { ...open, text: open.text.trim() };
      open = undefined;
    }
    last = line.line;
    const text = line.text.replace(/#.*/s, '').trim();
    const goesOn = text.endsWith('\\');
    const part = goesOn ? text.slice(0, -1) : text;
    // The lines are trimmed, so a key at the start is the sign that a blank stood between them.
    if (open) open.text += /^\w+\s*=/.test(part) ? ` ${part}` : part;
    else open = { ...line, text: part };
    if (goesOn) continue;
    if (open.text.trim() !== '') yield { ...open, text: open.text.trim() };
    open = undefined;
  }
  if (open) throw new InputError('the file is cut short: its last line ends in a backslash', { ...open, line: last });
}
