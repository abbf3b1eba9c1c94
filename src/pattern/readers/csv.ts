import { limits } from '../../input/limits.js';
import { parseDecimal } from '../../input/scanner.js';
import { stringOf } from '../../input/source.js';
import { type ErrorDetails, excerpt, InputError } from '../../support/errors.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { CSV_HINT, LayoutFinder, uncommentHeader } from './csv-header.js';
import { findDelimiter, forEachRow, withoutComments } from './csv-rows.js';
import { badByteCount, isByteCount, parseBytes } from './weight.js';

/** Rows of `source,target,bytes`. The ranks are as many as the highest one named needs. */
export function readCsv(bytes: Buffer, file: string, structure: boolean): Traffic {
  const text = stringOf(bytes, file).replaceAll('\r\n', '\n');
  const delimiter = findDelimiter(text);
  const [builder, finder] = [new TrafficBuilder(), new LayoutFinder(delimiter)];
  let ranks = 0;
  forEachRow(withoutComments(uncommentHeader(text, delimiter)), delimiter, file, (cells, place) => {
    if ((finder.layout === undefined && !finder.isData(cells, place)) || finder.layout === undefined) return;
    const { columns, width } = finder.layout;
    const [source, target] = [parseRank(cells[columns[0]] ?? '', place), parseRank(cells[columns[1]] ?? '', place)];
    const weight = parseBytes(cells[columns[2]] ?? '', delimiter, { ...place, hint: CSV_HINT });
    if (cells.length < width || cells.findLastIndex((cell) => cell !== '') >= width)
      throw new InputError(`expected ${width} columns, found ${cells.length}`, { ...place, hint: CSV_HINT });
    if (!structure && !isByteCount(weight)) throw badByteCount(weight, place);
    builder.add(source, target, structure ? 1 : weight);
    ranks = Math.max(ranks, source + 1, target + 1);
  });
  finder.finish();
  if (ranks === 0) throw new InputError('found no rows of traffic', { file, hint: CSV_HINT });
  return builder.build(ranks);
}

/** Programs that know only floats write rank 1 as `1.0` or `1.000000e+00`, but `1.000` may be a thousand. */
function parseRank(cell: string, place: ErrorDetails): number {
  const rank = /^\d+$/.test(cell) ? Number(cell) : (parseDecimal(cell.replace(',', '.')) ?? -1);
  if (Number.isInteger(rank) && rank >= 0 && rank < limits.ranks && !/^[1-9]\d{0,2}[.,]000$/.test(cell)) return rank;
  throw new InputError(`expected a rank from 0 to ${limits.ranks - 1}, found ${excerpt(cell)}`, {
    ...place,
    hint: CSV_HINT,
  });
}
