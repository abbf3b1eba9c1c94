import { InputError } from '../support/errors.js';

/** Well above real use. They turn a typing slip into an error instead of a machine that swaps. */
export const limits = {
  ranks: 2 ** 24,
  hosts: 2 ** 20,
  switches: 2 ** 20,
  'rank pairs': 2 ** 27,
  'members of communicators': 2 ** 25,
  'links between switches': 2 ** 22,
  'hosts listed on upper switches': 2 ** 24,
  'characters in a host name': 255,
  'characters in a path of switches': 1024,
  "characters in a line of a tool's output": 4096,
  'levels of nesting': 64,
  bytes: 2 ** 31 - 1,
  // The longest string that Node can hold is a little more.
  'bytes of text': 500 * 2 ** 20,
  'bytes of YAML or hardware description': 2 ** 24,
} as const;

export function checkLimit(what: keyof typeof limits, count: number): void {
  if (count <= limits[what]) return;
  const format = (value: number): string => value.toLocaleString('en-US');
  throw new InputError(`${format(count)} ${what} is more than the limit of ${format(limits[what])}`);
}
