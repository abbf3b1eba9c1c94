import { UNKNOWN_RATE } from './host-line.js';
import { type HostPath, keyOf, type Paths } from './paths.js';

/** One host a line, in the order given, below the `comments`. Names that may hold anything need `escapeName` first. */
export function writePaths(paths: Paths, comments: readonly string[] = []): string {
  const { shape = 'tree', hosts, uplinks = [], globalLinks, groups } = paths;
  const hasUplinks = shape === 'tree' && hosts.some(({ rate }) => rate !== undefined);
  const rateOf = new Map(hasUplinks ? uplinks.map(({ path, rate }) => [keyOf(path), rate]) : []);
  const heading = shape === 'dragonfly' ? { shape, 'global-links': globalLinks, groups } : { shape };
  return [
    ...comments.flatMap((comment) => comment.split('\n')).map((line) => `# ${line}`.trimEnd()),
    ...(shape === 'tree' ? [] : pairsOf(heading, ': ')),
    ...hosts.map((entry) => lineOf(entry, shape === 'flat', rateOf)),
    '',
  ].join('\n');
}

function lineOf({ host, path, rate, domain }: HostPath, isFlat: boolean, rateOf: Map<string, number>): string {
  const rates = path.map((_, last) => rateOf.get(keyOf(path.slice(0, last + 1))));
  const first = rates.findIndex((known) => known !== undefined);
  const uplink = first < 0 ? undefined : keyOf(rates.slice(first).map((known) => `${known ?? UNKNOWN_RATE}`));
  // Without the slash, a switch that is called by a number would make the file look like a hostfile.
  const place = /[a-z/]/i.test(keyOf(path)) ? keyOf(path) : `/${keyOf(path)}`;
  return [host, ...(isFlat ? [] : [place]), ...pairsOf({ rate, uplink, domain }, '=')].join(' ');
}

function pairsOf(values: Record<string, string | number | undefined>, between: string): string[] {
  return Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : `${key}${between}${value}`));
}
