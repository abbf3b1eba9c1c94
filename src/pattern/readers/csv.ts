import Papa from 'papaparse';
import { type ErrorDetails, excerpt, InputError } from '../../input/errors.js';
import { limits } from '../../input/limits.js';
import { parseDecimal } from '../../input/scanner.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { badByteCount, isByteCount } from './weight.js';

const COLUMN_NAMES = [
  /^(source|src|from|sender)$/,
  /^(target|dst|dest|destination|to|receiver)$/,
  /^(bytes|weight|size|volume)$/,
];
const HINT = 'Each row is source,target,bytes with ranks from 0, and a header may give those names in any order.';

/** Rows of `source,target,bytes`. The ranks are as many as the highest one named needs. */
export function readCsv(bytes: Buffer, file: string, structure: boolean): Traffic {
  const text = bytes.toString().replaceAll('\r\n', '\n');
  const delimiter = findDelimiter(text);
  const builder = new TrafficBuilder();
  let layout: { columns: number[]; width: number } | undefined;
  let ranks = 0;
  forEachRow(text, delimiter, file, (cells, place) => {
    if (layout === undefined) {
      const named = COLUMN_NAMES.map((name) => cells.findIndex((cell) => name.test(cell.toLowerCase())));
      const filled = cells.filter((cell) => cell !== '');
      if (named.every((column) => column >= 0)) layout = { columns: named, width: cells.length };
      else if (filled.some((cell) => /^[-+]?\d[\d.,]*$/.test(cell))) layout = { columns: [0, 1, 2], width: 3 };
      else if (filled.length >= 3)
        throw new InputError(`cannot tell the columns from ${excerpt(cells.join(delimiter))}`, {
          ...place,
          hint: HINT,
        });
      // What remains without a layout is a title above the table.
      if (layout === undefined || layout.columns === named) return;
    }
    if (cells.slice(layout.width).some((cell) => cell !== '')) {
      throw new InputError(`expected ${layout.width} columns, found ${cells.length}`, { ...place, hint: HINT });
    }
    const [sourceCell, targetCell, bytesCell] = layout.columns.map((column) => cells[column] ?? '');
    const [source, target] = [parseRank(sourceCell, place), parseRank(targetCell, place)];
    const weight = parseBytes(bytesCell, delimiter, place);
    if (!structure && !isByteCount(weight)) throw badByteCount(weight, place);
    builder.add(source, target, structure ? 1 : weight);
    ranks = Math.max(ranks, source + 1, target + 1);
  });
  if (ranks === 0) throw new InputError('found no rows of traffic', { file, hint: HINT });
  return builder.build(ranks);
}

/** The separator of the last row, which is data whatever stands above the table. */
function findDelimiter(text: string): string {
  const row =
    text
      .slice(-4096)
      .split('\n')
      .findLast((line) => /^[^#]*\d/.test(line)) ?? '';
  return [';', '\t', '|'].find((delimiter) => row.trim().split(delimiter).length >= 3) ?? ',';
}

function forEachRow(
  text: string,
  delimiter: string,
  file: string,
  take: (cells: string[], place: ErrorDetails) => void,
): void {
  let line = 1;
  let counted = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step({ data, errors, meta }) {
      const place = { file, line };
      for (; counted < meta.cursor; counted++) if (text.charCodeAt(counted) === 10) line++;
      const cells = data.map((cell) => cell.replace(/\s#.*/, '').trim());
      if (cells[0].startsWith('#') || cells.every((cell) => cell === '')) return;
      if (errors.length > 0) throw new InputError(errors[0].message, place);
      take(cells, place);
    },
  });
}

function parseRank(cell: string, place: ErrorDetails): number {
  if (/^\d+([.,]0{1,2})?$/.test(cell) && Number.parseInt(cell, 10) < limits.ranks) return Number.parseInt(cell, 10);
  throw new InputError(`expected a rank from 0 to ${limits.ranks - 1}, found ${excerpt(cell)}`, {
    ...place,
    hint: HINT,
  });
}

function parseBytes(cell: string, delimiter: string, place: ErrorDetails): number {
  const mayGroupDigits = delimiter === ';' ? /^[1-9]\d{0,2}\.\d{3}$/ : /^[1-9]\d{0,2},\d{3}$/;
  if (mayGroupDigits.test(cell)) {
    const hint = 'Write byte counts without separators between the thousands.';
    throw new InputError(`${cell} could be a fraction or a number of thousands`, { ...place, hint });
  }
  const value = parseDecimal(delimiter === ',' ? cell : cell.replace(',', '.'));
  if (value === undefined)
    throw new InputError(`expected a number of bytes, found ${excerpt(cell)}`, { ...place, hint: HINT });
  return value;
}
