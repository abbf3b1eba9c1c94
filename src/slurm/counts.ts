import { readHostfile } from '../input/hostfile.js';
import { expandHostlist } from '../input/hostlist.js';
import { checkLimit } from '../input/limits.js';
import { readSource } from '../input/source.js';
import { excerpt, InputError } from '../support/errors.js';

/** A whole number above 0. As in Slurm, `k` multiplies by 1024. */
export function parseCount(text: string, what: string): number {
  const [, digits, kilo] = /^(\d+)(k?)$/i.exec(text) ?? [];
  if (Number(digits) > 0) return Number(digits) * (kilo ? 1024 : 1);
  throw new InputError(`${what} must be a whole number above 0, not ${excerpt(text)}`);
}

/** A number for each node, written as Slurm does: `8(x3),4`. */
export function parseCountList(text: string, what: string): number[] {
  const counts: number[] = [];
  for (const item of text.split(',')) {
    const [, count = item, repeats = '1'] = /^(.*)\(x(\d+)\)$/.exec(item) ?? [];
    checkLimit('hosts', counts.length + Number(repeats));
    for (let copy = 0; copy < Number(repeats); copy++) counts.push(parseCount(count, what));
  }
  return counts;
}

/** A hostlist or, if it has a slash, a file of hosts. */
export function parseNodelist(text: string): string[] {
  const hosts = text.includes('/') ? readHostfile(readSource(text)) : expandHostlist(text);
  if (hosts.length === 0) throw new InputError('the list of nodes is empty');
  return [...new Set(hosts)];
}
