import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../input/errors.js';
import { type Line, linesOf, readSource, type Source, textOf } from '../../input/source.js';

const DEEPEST_INCLUDE = 16;

/** The logical lines of a Slurm configuration file: no comments, continuations joined, `Include` followed. */
export function readConfLines(source: Source, includedFrom: string[] = []): Line[] {
  const chain = [...includedFrom, resolve(source.name)];
  return joinContinuations(linesOf(source)).flatMap((line) => {
    const included = /^include\s+(.+)$/i.exec(line.text)?.[1];
    if (included === undefined) return line;
    const path = isAbsolute(included) ? included : join(dirname(source.name), included);
    if (chain.includes(resolve(path))) throw new InputError(`${path} includes itself`, line);
    if (chain.length > DEEPEST_INCLUDE)
      throw new InputError(`Include is nested more than ${DEEPEST_INCLUDE} deep`, line);
    return readConfLines(readSource(path), chain);
  });
}

/** What a topology takes from other files, which must count towards the key of a cached plan. */
export function includedText(source: Source): string[] {
  return /^[ \t]*include[ \t]/im.test(textOf(source)) ? readConfLines(source).map(({ text }) => text) : [];
}

function joinContinuations(lines: Line[]): Line[] {
  const joined: Line[] = [];
  for (const line of lines) {
    const text = line.text.replace(/#.*/, '').trim();
    const previous = joined.at(-1);
    if (previous?.text.endsWith('\\')) {
      // The lines are trimmed, so a key at the start is the sign that a blank stood between them.
      previous.text = previous.text.slice(0, -1) + (/^\w+\s*=/.test(text) ? ` ${text}` : text);
    } else if (text !== '') joined.push({ ...line, text });
  }
  return joined;
}
