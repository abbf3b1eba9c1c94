import { parseDecimal } from '../../input/scanner.js';
import { stringOf } from '../../input/source.js';

const NEWLINE = 10;
const MOST_TITLE_LINES = 8;

export interface MatrixRow {
  cells: string[];
  /** A space or a tab stands for any run of blanks. */
  delimiter: string;
  file: string;
  line: number;
}

/** The rows of a table of numbers, from the first that is no title. They are split only as they are asked for. */
export function* matrixRowsOf(bytes: Buffer, file: string): Generator<MatrixRow> {
  let delimiter: string | undefined;
  let titles = 0;
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const found = bytes.indexOf(NEWLINE, start);
    const end = found < 0 ? bytes.length : found;
    const text = end === start ? '' : stringOf(bytes.subarray(start, end), file).replace(/(^|\s)[#%].*/s, '');
    start = end + 1;
    if (!/[^\s,;]/.test(text)) continue;
    const used = delimiter ?? delimiterOf(text);
    const cells = split(text, used);
    if (delimiter === undefined && isTitle(cells, used) && titles++ < MOST_TITLE_LINES) continue;
    delimiter = used;
    yield { cells, delimiter, file, line };
  }
}

export function numberIn(cell: string): number | undefined {
  return parseDecimal(cell.replace(',', '.'));
}

function delimiterOf(text: string): string {
  if (text.includes(';')) return ';';
  if (text.includes(',') && !/[^,\s]\t/.test(text)) return ',';
  return text.trim().includes('\t') ? '\t' : ' ';
}

function split(text: string, delimiter: string): string[] {
  const parts = delimiter === ' ' || delimiter === '\t' ? text.trim().split(/\s+/) : text.split(delimiter);
  const cells = parts.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

/** Words that could name the columns of a list of messages are not a title. */
function isTitle(cells: string[], delimiter: string): boolean {
  if (cells.length === 0 || cells[0] === '' || numberIn(cells[0]) !== undefined) return false;
  if (cells.length === 1) return true;
  const hasNumbers = cells.slice(1).every((cell) => numberIn(cell) !== undefined) && cells.length > 2;
  return delimiter === ' ' && !hasNumbers && !cells.some((cell) => /^(source|src|sender)$/i.test(cell));
}
