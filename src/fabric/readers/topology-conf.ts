import type { Line, Source } from '../../input/source.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import type { Fabric } from '../fabric.js';
import { readConfLines } from './conf-lines.js';
import { type BlockSizes, buildBlocks } from './slurm-blocks.js';
import { buildToruses, ringOf, type TorusEntry } from './slurm-torus.js';
import { buildTree, type SwitchEntry } from './slurm-tree.js';

/** The keys that may follow each first key. `scontrol show topology` adds those that the file does not have. */
const KEYS = new Map([
  ['switchname', ['nodes', 'switches', 'linkspeed', 'level']],
  ['blockname', ['nodes', 'blockindex', 'blocksize']],
  ['aggregatedblock', ['nodes', 'blockindex', 'blocksize']],
  ['blocksizes', []],
  ['ringname', ['nodes', 'ringsize']],
  ['torusname', ['nodes', 'dims', 'placementdims', 'anchors']],
]);

const POSITIONS_ASSUMED =
  'does not say where a torus has each node, so they are taken in the order listed; `scontrol show topoconf` does';

interface ConfRecord {
  kind: string;
  name: string;
  values: Map<string, string>;
  nodes: string;
  place: Line;
}

/** Reads `topology.conf` and the output of `scontrol show topology`, for trees, blocks, rings and toruses. */
export function readTopologyConf(source: Source, { notices }: { notices: Notices }): Fabric {
  const records = readRecords(source, notices);
  const [switches, blocks, rings, toruses] = ['switchname', 'blockname', 'ringname', 'torusname'].map((kind) =>
    records.filter((record) => record.kind === kind),
  );
  if (rings.length + toruses.length > 0) {
    if (switches.length + blocks.length === 0) {
      // The lines below a torus list the shapes that a job may have on it.
      const whole = toruses.filter(({ values }) => !values.has('placementdims'));
      const fabric = buildToruses([...rings.map(toRing), ...whole.map(toTorus)], source.name);
      if (whole.length > 0) notices.inform(`${source.name} ${POSITIONS_ASSUMED}`);
      return fabric;
    }
    notices.inform(`${source.name} has rings or toruses beside switches or blocks; leaving them out`);
  }
  if (switches.length === 0) return buildBlocks(blocks, findBlockSizes(records), source.name);
  if (blocks.length > 0) notices.inform(`${source.name} has both switches and blocks; using the switches`);
  return buildTree(switches.map(toSwitchEntry), source.name);
}

function readRecords(source: Source, notices: Notices): ConfRecord[] {
  const lines = readConfLines(source);
  const first = Math.max(
    0,
    lines.findIndex(({ text }) => /^(\w+\s*=|(switch|block|ring|torus)name\b)/i.test(text)),
  );
  if (first > 0) notices.inform(`${source.name}: skipped ${excerpt(lines[0].text)} above the topology`);
  return lines.slice(first).map((line) => at(line, () => parseRecord(line)));
}

function parseRecord(place: Line): ConfRecord {
  const words = place.text
    .replace(/\s+/g, ' ')
    .replace(/ ?= ?(?! |\w+ ?=)/g, '=')
    .split(' ');
  const pairs = words.map((word) => {
    const [, key, value] = /^(\w+)="?([^"=]*)"?$/.exec(word) ?? [];
    if (key === undefined) throw new InputError(`expected Key=value, found ${excerpt(word)}`);
    return { key: key.toLowerCase(), spelling: key, value: value === '(null)' ? '' : value };
  });
  const [{ key: kind, spelling, value: name }, ...rest] = pairs;
  const allowed = KEYS.get(kind);
  if (allowed === undefined)
    throw new InputError(`expected SwitchName, BlockName, BlockSizes, RingName or TorusName, found ${spelling}`);
  if (name === '') throw new InputError(`${spelling} has no value`);
  const values = new Map<string, string>();
  for (const pair of rest) {
    if (!allowed.includes(pair.key)) throw new InputError(`${pair.spelling} does not belong on a ${spelling} line`);
    if (values.has(pair.key)) throw new InputError(`${pair.spelling} is given twice`);
    values.set(pair.key, pair.value);
  }
  if (Number(values.get('level')) > 0 && !values.get('switches'))
    throw new InputError(`switch ${name} is above the leaves but lists no Switches, so the output is cut short`);
  return { kind, name, values, nodes: values.get('nodes') ?? '', place };
}

function toSwitchEntry({ name, values, nodes, place }: ConfRecord): SwitchEntry {
  const speed = wholeNumber(values.get('linkspeed') ?? '1', place);
  const children = values.get('switches') ?? '';
  // Slurm prints a speed of 1 where none was set.
  return { name, nodes, children, linkSpeed: speed > 1 ? speed : undefined, place };
}

function toRing({ name, values, nodes, place }: ConfRecord): TorusEntry {
  const ring = ringOf(name, nodes, place);
  const size = values.get('ringsize');
  if (size === undefined || wholeNumber(size, place) === ring.dims[0]) return ring;
  throw new InputError(`ring ${name} lists ${ring.dims[0]} nodes, but its RingSize is ${size}`, place);
}

function toTorus({ name, values, nodes, place }: ConfRecord): TorusEntry {
  const text = values.get('dims') ?? '';
  if (!/^[1-9]\d{0,8}(x[1-9]\d{0,8}){2}$/i.test(text))
    throw new InputError(
      `expected Dims such as 4x4x2 for torus ${name}, found ${text ? excerpt(text) : 'none'}`,
      place,
    );
  const dims = text.split(/x/i).map(Number);
  return { name, dims, regions: [{ anchor: [0, 0, 0], dims, nodes }], place };
}

function findBlockSizes(records: ConfRecord[]): BlockSizes | undefined {
  const [declared, again] = records.filter(({ kind }) => kind === 'blocksizes');
  if (again) throw new InputError('BlockSizes is given twice', again.place);
  if (declared) {
    const { name, place } = declared;
    return { sizes: name.split(',').map((size) => wholeNumber(size, place)), place };
  }
  const printed = records.flatMap(({ values, place }) =>
    values.has('blocksize') ? wholeNumber(values.get('blocksize') ?? '', place) : [],
  );
  if (printed.length === 0) return undefined;
  // The last aggregate may cover whatever blocks are left, and so be of any size.
  const sizes = [...new Set(printed)].sort((a, b) => a - b);
  return { sizes: sizes.filter((size) => Number.isInteger(Math.log2(size / sizes[0]))), place: records[0].place };
}

function wholeNumber(text: string, place: Line): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InputError(`expected a whole number, found ${excerpt(text)}`, place);
}
