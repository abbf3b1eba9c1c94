import { type Line, type Source, toolLinesOf } from '../../input/source.js';

export interface TableLine extends Line {
  /** With the blanks between its words as they were, which alone show an empty cell. */
  spaced: string;
}

/** The lines of a tool's table without comments, and with one space between words however they were aligned. */
export function tableLinesOf(source: Source): TableLine[] {
  return [...toolLinesOf(source)]
    .map((line) => {
      // Pasted from a terminal, the underlining of a header may have lost its escape character.
      const spaced = line.text.replace(/\[[04]m|(^|\s)#.*/g, '').trim();
      return { ...line, spaced, text: spaced.replace(/\s+/g, ' ') };
    })
    .filter(({ text }) => text !== '');
}
