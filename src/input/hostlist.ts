import { excerpt, InputError } from './errors.js';
import { checkLimit } from './limits.js';

const NAME_CHARACTERS = /^[\w.:@+-]*$/;

/** Expands a Slurm hostlist such as `rack[0-1]n[01-04,09],login`, keeping order, repeats and zero padding. */
export function expandHostlist(hostlist: string): string[] {
  const hosts: string[] = [];
  for (const [term] of hostlist.matchAll(/(?:\[[^[\]]*\]|[^\s,])+/g)) {
    let names = [''];
    for (const [index, piece] of term.split(/\[([^[\]]*)\]/).entries()) {
      const endings = index % 2 === 0 ? [checkName(piece, term)] : expandRanges(piece, term);
      checkLimit('hosts', hosts.length + names.length * endings.length);
      names = names.flatMap((name) => endings.map((ending) => name + ending));
    }
    for (const name of names) hosts.push(name);
  }
  return hosts;
}

/** The inverse of `expandHostlist`: order and spelling survive. */
export function compressHostlist(hosts: readonly string[]): string {
  const groups: { prefix: string; ranges: [string, string][] }[] = [];
  for (const host of hosts) {
    const [, prefix = host, digits] = /^(.*?)(\d{1,15})$/.exec(host) ?? [];
    const group = groups.at(-1);
    const range = group?.prefix === prefix ? group.ranges.at(-1) : undefined;
    if (digits === undefined) groups.push({ prefix, ranges: [] });
    else if (range === undefined) groups.push({ prefix, ranges: [[digits, digits]] });
    else if (pad(Number(range[1]) + 1, range[0]) === digits) range[1] = digits;
    else group?.ranges.push([digits, digits]);
  }
  return groups
    .map(({ prefix, ranges }) => {
      const body = ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(',');
      return /[-,]/.test(body) ? `${prefix}[${body}]` : prefix + body;
    })
    .join(',');
}

/** Slurm's order of nodes, in which n2 comes before n10. It does not depend on the locale. */
export function sortHosts(hosts: Iterable<string>): string[] {
  return [...hosts]
    .map((host) => ({ host, key: `${host.replace(/\d+/g, (digits) => digits.padStart(20, '0'))} ${host}` }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ host }) => host);
}

export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** A hostlist short enough for a message. */
export function describeHosts(hosts: readonly string[]): string {
  const hostlist = compressHostlist(hosts);
  return hostlist.length <= 80 ? hostlist : `${hosts.slice(0, 3).join(',')} and ${hosts.length - 3} more`;
}

export function isHostName(name: string): boolean {
  return /^\w/.test(name) && NAME_CHARACTERS.test(name);
}

function checkName(piece: string, term: string): string {
  if (NAME_CHARACTERS.test(piece) && !term.startsWith('-')) return piece;
  throw malformed(term, /[[\]]/.test(piece) ? 'the brackets do not match' : 'that is no host name');
}

function expandRanges(ranges: string, term: string): string[] {
  const numbers: string[] = [];
  for (const range of ranges.split(',')) {
    const [, first, last = first] = /^\s*(\d{1,15})(?:-(\d{1,15}))?\s*$/.exec(range) ?? [];
    if (first === undefined) throw malformed(term, `${excerpt(range)} is not a number or a range`);
    if (Number(last) < Number(first)) throw malformed(term, `the range ${range} runs backwards`);
    checkLimit('hosts', numbers.length + Number(last) - Number(first) + 1);
    for (let value = Number(first); value <= Number(last); value++) numbers.push(pad(value, first));
  }
  return numbers;
}

function pad(value: number, like: string): string {
  return String(value).padStart(like.length, '0');
}

function malformed(term: string, cause: string): InputError {
  return new InputError(`bad hostlist ${excerpt(term)}: ${cause}`, { hint: 'A hostlist looks like n[01-04,09],gpu1.' });
}
