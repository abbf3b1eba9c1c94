import { excerpt, InputError } from '../support/errors.js';
import { checkLimit } from './limits.js';

const NAME_CHARACTERS = /^[\w.:@+-]*$/;
/** A hostfile has one of these for each rank, so they skip the parser. */
const SHORT_NAME = /^\w[\w.-]{0,63}$/;

/** Numbers from `first` to `last`, padded with zeros to `width`. */
interface Span {
  first: number;
  last: number;
  width: number;
}

/** The text between brackets, or the numbers within them. */
type Piece = string | Span[];

/** Expands a Slurm hostlist such as `rack[0-1]n[01-04,09],login`, keeping order, repeats and zero padding. */
export function expandHostlist(hostlist: string): string[] {
  if (SHORT_NAME.test(hostlist)) return [hostlist];
  const hosts: string[] = [];
  for (const pieces of parseHostlist(hostlist).terms) {
    let names = [''];
    for (const piece of pieces) {
      const endings = typeof piece === 'string' ? [piece] : piece.flatMap(numbersOf);
      const longer: string[] = [];
      for (const name of names) for (const ending of endings) longer.push(name + ending);
      names = longer;
    }
    for (const name of names) hosts.push(name);
  }
  return hosts;
}

/** Checks a hostlist as `expandHostlist` does, without expanding it. */
export function countHosts(hostlist: string): number {
  return SHORT_NAME.test(hostlist) ? 1 : parseHostlist(hostlist).count;
}

/** What stands between the commas and blanks that are outside brackets. */
export function termsOf(hostlist: string): string[] {
  if (SHORT_NAME.test(hostlist)) return [hostlist];
  const terms: string[] = [];
  let [start, isInside] = [0, false];
  for (const { 0: mark, index } of hostlist.matchAll(/[[\]\s,]/g)) {
    if (mark === '[' || mark === ']') isInside = mark === '[';
    else if (!isInside) {
      if (index > start) terms.push(hostlist.slice(start, index));
      start = index + 1;
    }
  }
  if (start < hostlist.length) terms.push(hostlist.slice(start));
  return terms;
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
    else if (String(Number(range[1]) + 1).padStart(range[0].length, '0') === digits) range[1] = digits;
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

function parseHostlist(hostlist: string): { terms: Piece[][]; count: number } {
  let count = 0;
  const terms = termsOf(hostlist).map((term) => {
    const pieces = term
      .split(/\[([^[\]]*)\]/)
      .map((piece, index) => (index % 2 === 0 ? checkName(piece, term) : parseRanges(piece, term)));
    let [names, characters] = [1, 0];
    for (const piece of pieces) {
      if (typeof piece === 'string') characters += piece.length;
      else {
        names *= piece.reduce((total, { first, last }) => total + last - first + 1, 0);
        characters += piece.reduce((most, { last, width }) => Math.max(most, width, String(last).length), 0);
      }
    }
    checkLimit('characters in a host name', characters);
    count += names;
    checkLimit('hosts', count);
    return pieces;
  });
  return { terms, count };
}

function checkName(piece: string, term: string): string {
  if (NAME_CHARACTERS.test(piece) && !term.startsWith('-')) return piece;
  throw malformed(term, /[[\]]/.test(piece) ? 'the brackets do not match' : 'that is no host name');
}

function parseRanges(ranges: string, term: string): Span[] {
  return ranges.split(',').map((range) => {
    const [, first, last = first] = /^(\d{1,15})(?:-(\d{1,15}))?$/.exec(range.trim()) ?? [];
    if (first === undefined) throw malformed(term, `${excerpt(range)} is not a number or a range`);
    if (Number(last) < Number(first)) throw malformed(term, `the range ${range} runs backwards`);
    return { first: Number(first), last: Number(last), width: first.length };
  });
}

function numbersOf({ first, last, width }: Span): string[] {
  return Array.from({ length: last - first + 1 }, (_, step) => String(first + step).padStart(width, '0'));
}

function malformed(term: string, cause: string): InputError {
  return new InputError(`bad hostlist ${excerpt(term)}: ${cause}`, { hint: 'A hostlist looks like n[01-04,09],gpu1.' });
}
