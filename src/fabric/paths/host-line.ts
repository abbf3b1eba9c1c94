import { checkLimit } from '../../input/limits.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Uplink } from './paths.js';

/** `n[01-04] pod1/leaf7 rate=100 uplink=800/200 domain=nvl3`, of which only the hosts must be there. */
export interface HostLine {
  hostlist: string;
  path?: string[];
  rate?: number;
  domain?: string;
  uplinks: Uplink[];
}

/** Stands in `uplink=` for a switch whose rate is not known. */
export const UNKNOWN_RATE = '-';

const KEYS = ['rate', 'uplink', 'domain'];

/** The words of `text` are one blank apart. */
export function parseHostLine(text: string): HostLine {
  const [hostlist, ...words] = text.split(' ', KEYS.length + 3);
  const path = words.length > 0 && !words[0].includes('=') ? parsePath(words[0]) : undefined;
  const values = new Map<string, string>();
  for (const word of words.slice(path ? 1 : 0)) {
    const [, name = '', value] = /^([a-z]+)=(.+)$/i.exec(word) ?? [];
    const key = name.toLowerCase();
    if (!KEYS.includes(key))
      throw new InputError(`expected rate=, uplink= or domain=, found ${excerpt(word)}`, {
        hint: 'A line looks like n01 pod1/rack3/leaf7, with no blank in the path.',
      });
    if (values.has(key)) throw new InputError(`${key} is given twice`);
    values.set(key, value);
  }
  const [rate, uplink, domain] = KEYS.map((key) => values.get(key));
  return {
    hostlist,
    path,
    rate: rate === undefined ? undefined : parseRate(rate),
    domain,
    uplinks: uplink === undefined ? [] : parseUplinks(uplink, path ?? []),
  };
}

/** Google's paths start with a slash. A slash alone is the root. */
export function parsePath(text: string): string[] {
  if (text === '/') return [];
  checkLimit('characters in a path of switches', text.length);
  const names = text.replace(/^\/|\/$/g, '').split('/');
  checkLimit('levels of nesting', names.length);
  if (names.includes('')) throw new InputError(`the path ${excerpt(text)} has a switch without a name`);
  if (/["\p{Cc}]/u.test(text)) throw new InputError(`the path ${excerpt(text)} has a quote or a control character`);
  return names;
}

/** The rates line up with the end of the path, so that one alone is the leaf's. */
function parseUplinks(text: string, path: string[]): Uplink[] {
  const rates = text.split('/', path.length + 1);
  if (rates.length > path.length) throw new InputError('uplink has more rates than the path has switches');
  return rates.flatMap((rate, index) =>
    rate === UNKNOWN_RATE ? [] : { path: path.slice(0, path.length - rates.length + index + 1), rate: parseRate(rate) },
  );
}

function parseRate(text: string): number {
  const rate = /^[\d.e+-]{1,30}$/i.test(text) ? Number(text) : 0;
  if (rate >= 1e-9 && rate <= 1e9) return rate;
  throw new InputError(`expected a rate in Gb/s, such as 100 or 0.5, found ${excerpt(text)}`);
}
