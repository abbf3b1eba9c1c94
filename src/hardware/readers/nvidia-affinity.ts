import type { TableLine } from './table-lines.js';

const TITLES = /CPU Affinity|NUMA Affinity|GPU NUMA ID/g;

/** A word, and the blanks between it and the word before. */
interface Word {
  text: string;
  gap: string;
  /** From the start of the word before. */
  advance: number;
}

/**
 * The cells behind a row's links in `nvidia-smi topo -m`: CPUs, NUMA node and the GPU's own NUMA ID, with '' for a blank
 * one. The tool does not keep its cells under their titles, so the spacing counts only in a row that lacks some.
 */
export function affinityCells(row: TableLine, header: TableLine, devices: number): string[] {
  const columns = header.text.match(TITLES)?.length ?? 0;
  const words = wordsOf(row).slice(1 + devices);
  const cells = words.map(({ text }) => text);
  if (words.length === 0 || words.length >= columns) return cells;
  if (followsBlankCell(words[0], wordsOf(header)[devices]))
    return [...new Array(columns - cells.length).fill(''), ...cells];
  return words.length === 2 && tabsIn(words[1].gap) > 1 ? [cells[0], '', cells[1]] : cells;
}

function followsBlankCell({ text, gap, advance }: Word, title: Word): boolean {
  if (tabsIn(gap) > 0) return tabsIn(gap) > 1;
  // Where pasting has lost the spacing, a lone number is a NUMA node, since no GPU is near just one CPU.
  return advance > title.advance + 1 || /^\d+$/.test(text);
}

function wordsOf({ spaced }: TableLine): Word[] {
  const found = [...spaced.matchAll(/(\s*)(\S+)/g)];
  return found.map(([, gap, text], index) => ({
    text,
    gap,
    advance: gap.length + (found[index - 1]?.[2].length ?? 0),
  }));
}

function tabsIn(gap: string): number {
  return gap.split('\t').length - 1;
}
