import { type ErrorDetails, InputError } from '../../support/errors.js';

const MOST_BYTES = 2 ** 64;

export function isByteCount(value: number): boolean {
  return value >= 0 && value <= MOST_BYTES;
}

export function badByteCount(value: number, { file, line }: ErrorDetails): InputError {
  if (value > 0) return new InputError(`${value} bytes is more than the limit of 2^64`, { file, line });
  const hint = `If this is a solver's matrix and not traffic, write ${file},structure.`;
  return new InputError(`a weight is a number of bytes and cannot be negative, found ${value}`, { file, line, hint });
}
