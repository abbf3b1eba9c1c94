import { expandHostlist } from '../../input/hostlist.js';
import { checkLimit } from '../../input/limits.js';
import { type Line, linesOf, type Source } from '../../input/source.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import { checkListed } from '../readers/listed-names.js';
import { type HostLine, parseHostLine } from './host-line.js';
import { type HostPath, keyOf, PATH_SHAPES, type Paths, type Uplink } from './paths.js';

type Heading = Pick<Paths, 'shape' | 'globalLinks' | 'groups'>;
type PlacedLine = HostLine & { place: Line };

const HEADING = /^(shape|global[-_]links|groups) ?:(.*)$/i;
const HOST_AND_PATH = /^\w[^\s=]*(?<!:) ([^\s=]+)( [a-z]+=\S*)*$/i;
const COLUMN_TITLES = /^(host|node)?(name)?s? (path|switch(es)?|leaf)$/i;
const LINES_THAT_TELL = 20;

/** Two words a line could be anything, so it takes a heading, a slash, or a start with nothing else in it. */
export function isPaths(source: Source): boolean {
  const paths: (string | undefined)[] = [];
  for (const { text } of statementsOf(source)) {
    if (HEADING.test(text)) return true;
    if (paths.push(HOST_AND_PATH.exec(text)?.[1]) === LINES_THAT_TELL) break;
  }
  // A number after a host is the count of a hostfile.
  const isName = (path = ''): boolean => /[a-z]/i.test(path);
  return paths.some((path) => path?.includes('/')) || (paths.length > 0 && paths.every(isName));
}

export function parsePaths(source: Source): Paths {
  const heading: Heading = {};
  const lines: PlacedLine[] = [];
  for (const place of statementsOf(source)) {
    const [, key, value] = HEADING.exec(place.text) ?? [];
    at(place, () => {
      if (key === undefined) checkLimit('hosts', lines.push({ ...parseHostLine(place.text), place }));
      else readHeading(heading, key.toLowerCase(), value.trim());
    });
  }
  checkListed(
    'hosts',
    lines.map(({ hostlist, place }) => [hostlist, place]),
  );
  for (const line of lines) at(line.place, () => checkFitsShape(line, heading));
  const paths = { ...heading, hosts: listHosts(lines), uplinks: listUplinks(lines) };
  at({ file: source.name }, () => checkWhole(paths));
  return paths;
}

function* statementsOf(source: Source): Generator<Line> {
  for (const line of linesOf(source)) {
    const text = line.text.replace(/#.*/s, '').replace(/\s+/g, ' ').trim();
    if (text !== '' && !COLUMN_TITLES.test(text)) yield { ...line, text };
  }
}

function readHeading(heading: Heading, key: string, text: string): void {
  const shape = PATH_SHAPES.find((name) => name === text.toLowerCase());
  const field = key === 'shape' || key === 'groups' ? key : 'globalLinks';
  if (field === 'shape' ? shape === undefined : !/^[1-9]\d{0,3}$/.test(text)) {
    const expected = field === 'shape' ? `one of ${PATH_SHAPES.join(', ')}` : 'a whole number from 1 to 9999';
    throw new InputError(`expected ${expected} for ${key}, found ${excerpt(text)}`);
  }
  const value = shape ?? Number(text);
  // Files that were joined with cat repeat their headings.
  if ((heading[field] ?? value) !== value) throw new InputError(`${key} is ${text} here, but ${heading[field]} above`);
  Object.assign(heading, { [field]: value });
}

function checkFitsShape({ hostlist, path, uplinks }: HostLine, { shape = 'tree' }: Heading): void {
  if (shape === 'flat' && path?.length) throw new InputError(`the shape is flat, but ${excerpt(hostlist)} has a path`);
  if (shape !== 'flat' && path === undefined)
    throw new InputError(`${excerpt(hostlist)} has no path`, { hint: 'A line looks like n01 pod1/rack3/leaf7.' });
  if (shape === 'dragonfly' && path?.length !== 2)
    throw new InputError(`expected group/switch in a dragonfly, found ${excerpt(keyOf(path ?? []))}`);
  if (shape === 'dragonfly' && uplinks.length > 0)
    throw new InputError('a dragonfly has no uplinks', { hint: 'State the cables between groups with global-links.' });
}

function listHosts(lines: PlacedLine[]): HostPath[] {
  const found = new Map<string, PlacedLine>();
  const factsOf = ({ path = [], rate, domain }: HostLine): string => `${keyOf(path)} ${rate} ${domain}`;
  for (const line of lines) {
    for (const host of expandHostlist(line.hostlist)) {
      const first = found.get(host);
      if (first === undefined) found.set(host, line);
      else if (first !== line && factsOf(first) !== factsOf(line))
        throw new InputError(`${host} is described otherwise on line ${first.place.line}`, line.place);
    }
  }
  return [...found].map(([host, { path = [], rate, domain }]) => ({ host, path, rate, domain }));
}

function listUplinks(lines: PlacedLine[]): Uplink[] {
  const found = new Map<string, Uplink>();
  const hasRates = lines.some(({ rate }) => rate !== undefined);
  for (const { uplinks, place } of lines) {
    for (const uplink of uplinks) {
      if (!hasRates)
        throw new InputError("an uplink's rate says nothing without a host's", { ...place, hint: 'Add rate=.' });
      const key = keyOf(uplink.path);
      const { rate } = found.get(key) ?? uplink;
      if (rate !== uplink.rate)
        throw new InputError(`the uplink of ${excerpt(key)} is ${uplink.rate} here, but ${rate} above`, place);
      found.set(key, uplink);
    }
  }
  return [...found.values()];
}

function checkWhole({ shape, hosts, globalLinks, groups }: Paths): void {
  if (shape !== 'flat' && hosts.length === 0) throw new InputError('it lists no hosts');
  if (shape !== 'dragonfly' && (globalLinks ?? groups) !== undefined)
    throw new InputError('global-links and groups belong to a dragonfly', { hint: 'Add the line "shape: dragonfly".' });
  if (groups === undefined) return;
  const { size } = new Set(hosts.map(({ path }) => path[0]));
  if (size > groups) throw new InputError(`groups is ${groups}, but the hosts are in ${size}`);
}
