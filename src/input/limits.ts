import { InputError } from './errors.js';

/** Well above real use. They turn a typing slip into an error instead of a machine that swaps. */
export const limits = {
  ranks: 2 ** 24,
  hosts: 2 ** 20,
  'rank pairs': 2 ** 27,
  bytes: 2 ** 31 - 1,
} as const;

export function checkLimit(what: keyof typeof limits, count: number): void {
  if (count <= limits[what]) return;
  const format = (value: number): string => value.toLocaleString('en-US');
  throw new InputError(`${format(count)} ${what} is more than the limit of ${format(limits[what])}`);
}
