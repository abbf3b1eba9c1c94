import { type ErrorDetails, excerpt, InputError } from '../../support/errors.js';

export const CSV_HINT =
  'Each row is source,target,bytes with ranks from 0, and a header may give those names in any order.';

/** The first name of each wins where a header has several. */
const COLUMN_NAMES = [
  ['source', 'src', 'from', 'sender'],
  ['target', 'dst', 'dest', 'destination', 'to', 'receiver'],
  ['bytes', 'weight', 'size', 'volume'],
];
const NUMBER = /^[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i;

export interface Layout {
  /** Those of the source, the target and the bytes. */
  columns: number[];
  width: number;
}

/** Is shown the rows from the top, until it knows the columns. */
export class LayoutFinder {
  layout?: Layout;
  /** A row that is a title if a header follows, and otherwise a header or data that cannot be read. */
  private doubt?: InputError;

  constructor(private readonly delimiter: string) {}

  /** Whether this is the first row of data. */
  isData(cells: string[], place: ErrorDetails): boolean {
    const numbers = cells.filter((cell) => NUMBER.test(cell)).length;
    if (numbers >= 3) {
      this.finish();
      this.layout = { columns: [0, 1, 2], width: 3 };
      return true;
    }
    this.layout = layoutOf(cells, place);
    const named = columnsOf(cells).filter((found) => found.length > 0).length;
    if (numbers > 0 || named > 1 || cells.filter((cell) => cell !== '').length >= 3) {
      const cause = numbers > 0 ? 'expected two ranks and bytes, found' : 'cannot tell the columns from';
      this.doubt ??= new InputError(`${cause} ${excerpt(cells.join(this.delimiter))}`, { ...place, hint: CSV_HINT });
    }
    return false;
  }

  finish(): void {
    if (this.layout === undefined && this.doubt) throw this.doubt;
  }
}

/** NumPy writes the header as a comment. */
export function uncommentHeader(text: string, delimiter: string): string {
  const top = text.slice(0, Math.max(0, text.search(/^[ \t"]*\d/m)));
  const isHeader = (line: string): boolean =>
    columnsOf(line.split(delimiter).map(cleanCell)).every((found) => found.length > 0);
  if (top.split('\n').some((line) => !line.trim().startsWith('#') && isHeader(line))) return text;
  const restored = top.replace(/^ *#(.*)/gm, (comment, rest: string) =>
    isHeader(rest) ? `${rest.startsWith(delimiter) ? 'row' : ''}${rest}` : comment,
  );
  return restored === top ? text : restored + text.slice(top.length);
}

/** Quotes are still there if a blank stood before them. */
export function cleanCell(cell: string): string {
  const trimmed = cell.trim();
  return trimmed.length > 1 && trimmed[0] === '"' && trimmed.endsWith('"') ? trimmed.slice(1, -1).trim() : trimmed;
}

function layoutOf(cells: string[], place: ErrorDetails): Layout | undefined {
  const found = columnsOf(cells);
  if (found.some((columns) => columns.length === 0)) return undefined;
  const twice = found.find((columns) => columns.length > 1)?.map((column) => excerpt(cells[column]));
  if (twice)
    throw new InputError(`the columns ${twice[0]} and ${twice[1]} mean the same`, { ...place, hint: CSV_HINT });
  return { columns: found.flat(), width: cells.findLastIndex((cell) => cell !== '') + 1 };
}

function columnsOf(cells: string[]): number[][] {
  const words = cells.map((cell) => cell.toLowerCase().replace(/^total[ _-]?|[ _-]?(rank|sent)$/g, ''));
  const having = (names: string[]): number[] => [...words.keys()].filter((column) => names.includes(words[column]));
  return COLUMN_NAMES.map((names) => having(words.includes(names[0]) ? [names[0]] : names));
}
