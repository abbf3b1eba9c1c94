import { parseDecimal } from '../../input/scanner.js';
import { type ErrorDetails, excerpt, InputError } from '../../support/errors.js';

const MOST_BYTES = 2 ** 64;

export function isByteCount(value: number): boolean {
  return value >= 0 && value <= MOST_BYTES;
}

export function badByteCount(value: number, { file, line }: ErrorDetails): InputError {
  if (value > 0) return new InputError(`${value} bytes is more than the limit of 2^64`, { file, line });
  const hint = `If this is a solver's matrix and not traffic, write ${file},structure.`;
  return new InputError(`a weight is a number of bytes and cannot be negative, found ${value}`, { file, line, hint });
}

/** A cell of a table, which may have a decimal comma. */
export function parseBytes(cell: string, delimiter: string, place: ErrorDetails): number {
  const mayGroupDigits = delimiter === ';' ? /^[1-9]\d{0,2}\.\d{3}$/ : /^[1-9]\d{0,2},\d{3}$/;
  if (mayGroupDigits.test(cell)) {
    const hint = 'Write byte counts without separators between the thousands.';
    throw new InputError(`${cell} could be a fraction or a number of thousands`, { ...place, hint });
  }
  const value = parseDecimal(cell.replace(',', '.'));
  if (value === undefined) throw new InputError(`expected a number of bytes, found ${excerpt(cell)}`, place);
  return value;
}
