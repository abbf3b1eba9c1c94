import { type Line, type Source, toolLinesOf } from '../../input/source.js';

/** The lines of a tool's table without comments, and with one space between words however they were aligned. */
export function tableLinesOf(source: Source): Line[] {
  // Pasted from a terminal, the underlining of a header may have lost its escape character.
  return [...toolLinesOf(source)]
    .map((line) => ({
      ...line,
      text: line.text
        .replace(/\[[04]m|(^|\s)#.*/g, '')
        .replace(/\s+/g, ' ')
        .trim(),
    }))
    .filter(({ text }) => text !== '');
}
