import { limits } from '../../input/limits.js';
import { excerpt, InputError } from '../../support/errors.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { uncommentHeader } from './csv-header.js';
import { type MatrixRow, matrixRowsOf, numberIn } from './matrix-rows.js';
import { isMetis } from './metis.js';
import { badByteCount, isByteCount, parseBytes } from './weight.js';

const HINT = 'A matrix has one row and one column for each rank, and 0 where nothing is sent.';
const COLUMNS_OF_A_LIST = 3;
const LONGEST_METIS_HEADER = 4;

/** Row i, column j is the bytes from rank i to rank j. Rows and columns may be labelled, as spreadsheets do. */
export function readSquareMatrix(bytes: Buffer, file: string, structure: boolean): Traffic {
  const [first, second] = firstRows(bytes, file, 2);
  if (first === undefined) throw new InputError('found no rows of traffic', { file, hint: HINT });
  const labels = labelsOf(first, second);
  const ranks = (labels ?? first.cells).length;
  const builder = new TrafficBuilder();
  let source = 0;
  let last = first;
  for (const row of matrixRowsOf(bytes, file)) {
    if (labels && row.line === first.line) continue;
    const place = { file, line: row.line, hint: HINT };
    if (source === ranks) throw new InputError(`the matrix has ${ranks} columns, but more rows`, place);
    if (labels && row.cells[0] !== labels[source])
      throw new InputError(
        `expected the row of ${excerpt(labels[source])}, found ${excerpt(row.cells[0] ?? '')}`,
        place,
      );
    const cells = labels ? row.cells.slice(1) : row.cells;
    if (cells.length !== ranks) throw new InputError(`expected ${ranks} columns, found ${cells.length}`, place);
    for (const [target, cell] of cells.entries()) {
      const weight = cell === '0' ? 0 : parseBytes(cell, row.delimiter, place);
      if (!structure && !isByteCount(weight)) throw badByteCount(weight, place);
      builder.add(source, target, structure ? Number(weight !== 0) : weight);
    }
    source++;
    last = row;
  }
  if (source === ranks) return builder.build(ranks);
  throw new InputError(`the matrix has ${ranks} columns, but ends after ${source} rows`, { ...last, hint: HINT });
}

/** Whether this is meant as a matrix, and not as a METIS graph or a list of messages. Throws if nothing tells. */
export function isSquareMatrix(head: string, bytes: Buffer, file: string): boolean {
  const rows = firstRows(bytes, file, LONGEST_METIS_HEADER + 1);
  if (rows.length < 2) return false;
  const [{ cells, delimiter }] = rows;
  // A comment that names a source, a target and bytes is the header of a list.
  if (delimiter !== ' ' && uncommentHeader(head, delimiter) !== head) return false;
  if (labelsOf(rows[0], rows[1])) return true;
  // One bad cell in a wide row is a fault for the reader to name, and makes no header.
  const words = cells.filter((cell) => numberIn(cell) === undefined).length;
  if (cells.length < 2 || words > (cells.length > COLUMNS_OF_A_LIST ? 1 : 0)) return false;
  const isSquare = rows.length === cells.length && rows.every((row) => row.cells.length === cells.length);
  const startsAsMetis =
    delimiter.trim() === '' && cells.length <= LONGEST_METIS_HEADER && /^[1-9]\d*(,\d+)+$/.test(String(cells));
  if (startsAsMetis && (!isSquare || isMetis(bytes))) return false;
  if (cells.length === COLUMNS_OF_A_LIST) return isSquare && isMatrixOfThree(rows);
  return isSquare || cells.length > COLUMNS_OF_A_LIST;
}

/** Three rows of three numbers may also be three messages. Those are seldom symmetric, or zero along the diagonal. */
function isMatrixOfThree(rows: MatrixRow[]): boolean {
  const values = rows.map(({ cells }) => cells.map((cell) => numberIn(cell) ?? Number.NaN));
  const suitsMatrix =
    values.every((row, rank) => row[rank] === 0) ||
    values.every((row, from) => row.every((value, to) => value === values[to][from]));
  const suitsList = values.every((row) =>
    row.slice(0, 2).every((rank) => Number.isInteger(rank) && rank < limits.ranks),
  );
  const [{ delimiter, file, line }] = rows;
  // A list is not read with spaces between its columns, though someone may write one so.
  const isSpaced = delimiter === ' ';
  if (isSpaced ? suitsMatrix || !suitsList : suitsMatrix && !suitsList) return true;
  if (!isSpaced && !suitsMatrix) return false;
  throw new InputError('this could be a 3 by 3 matrix or three rows of source, target and bytes', {
    file,
    line,
    hint: `For a matrix write ${file},matrix. For a list use commas, and put the header source,target,bytes above it.`,
  });
}

/** The names of the columns, if the first row has them behind a corner cell and the second starts with the first name. */
function labelsOf(first: MatrixRow, second: MatrixRow | undefined): string[] | undefined {
  if (second === undefined) return undefined;
  // Between blanks an empty corner leaves no cell.
  const hasNoCorner = first.delimiter.trim() === '' && first.cells.length === second.cells.length - 1;
  const labels = hasNoCorner ? first.cells : first.cells.slice(1);
  if (labels.length < 2 || labels.length !== second.cells.length - 1 || labels[0] !== second.cells[0]) return undefined;
  const countsUp =
    labels.every((label, index) => Number(label) === Number(labels[0]) + index) && Number(labels[0]) <= 1;
  if (hasNoCorner) return countsUp && labels[0] === '0' ? labels : undefined;
  const areNames = labels.every((label) => numberIn(label) === undefined);
  return numberIn(first.cells[0]) === undefined && (countsUp || areNames) ? labels : undefined;
}

function firstRows(bytes: Buffer, file: string, count: number): MatrixRow[] {
  const rows: MatrixRow[] = [];
  for (const row of matrixRowsOf(bytes, file)) if (rows.push(row) === count) break;
  return rows;
}
