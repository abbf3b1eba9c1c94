import { at, InputError, reasonOf } from '../support/errors.js';
import { checkLimit } from './limits.js';

/** `what` names the file in an error, as in "the plan". */
export function parseJson(text: string, file: string, what: string, hint: string): unknown {
  at({ file }, () => checkNesting(text));
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${what} is cut short or is not JSON`, {
      file,
      line: lineOfFault(text, reasonOf(error)),
      hint,
    });
  }
}

/** Parsing takes a hundred bytes for each open bracket. */
export function checkNesting(text: string): void {
  let [depth, isQuoted] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) index += Number(character === '\\');
    else if (character === '[' || character === '{') checkLimit('levels of nesting', ++depth);
    else if (character === ']' || character === '}') depth--;
  }
}

/** For a stray character V8 gives no position, but quotes the ten characters on either side. */
function lineOfFault(text: string, reason: string): number {
  const [, cutBefore, around] = /^Unexpected token '.', (\.\.\.)?"(.*)"(?:\.\.\.)? is not/s.exec(reason) ?? [];
  const stated = Number(/at position (\d+)/.exec(reason)?.[1] ?? text.trimEnd().length);
  const offset = cutBefore ? 10 : around?.indexOf(reason["Unexpected token '".length]);
  const position = Math.min(around === undefined ? stated : text.indexOf(around) + offset, text.trimEnd().length);
  let line = 1;
  for (let index = 0; index < position; index++) if (text[index] === '\n') line++;
  return line;
}
