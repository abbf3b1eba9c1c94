import type { Line, Source } from '../../input/source.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import type { Fabric } from '../fabric.js';
import { readConfLines } from './conf-lines.js';
import { type BlockSizes, buildBlocks } from './slurm-blocks.js';
import { buildToruses, ringOf } from './slurm-torus.js';
import { buildTree, type SwitchEntry } from './slurm-tree.js';

/** The keys that may follow each first key. `scontrol show topology` adds those that the file does not have. */
const KEYS = new Map([
  ['switchname', ['nodes', 'switches', 'linkspeed', 'level']],
  ['blockname', ['nodes', 'blockindex', 'blocksize']],
  ['aggregatedblock', ['nodes', 'blockindex', 'blocksize']],
  ['blocksizes', []],
  ['ringname', ['nodes', 'ringsize']],
]);

interface ConfRecord {
  kind: string;
  name: string;
  values: Map<string, string>;
  nodes: string;
  place: Line;
}

/** Reads `topology.conf` and the output of `scontrol show topology`, for trees, blocks and rings. */
export function readTopologyConf(source: Source, { notices }: { notices: Notices }): Fabric {
  const records = readRecords(source, notices);
  const [switches, blocks, rings] = ['switchname', 'blockname', 'ringname'].map((kind) =>
    records.filter((record) => record.kind === kind),
  );
  if (rings.length > 0 && switches.length + blocks.length === 0) {
    const entries = rings.map(({ name, nodes, place }) => ringOf(name, nodes, place));
    return buildToruses(entries, source.name);
  }
  if (switches.length === 0) return buildBlocks(blocks, findBlockSizes(records), source.name);
  if (blocks.length > 0) notices.inform(`${source.name} has both switches and blocks; using the switches`);
  return buildTree(switches.map(toSwitchEntry), source.name);
}

function readRecords(source: Source, notices: Notices): ConfRecord[] {
  const lines = readConfLines(source);
  const first = Math.max(
    0,
    lines.findIndex(({ text }) => /^(\w+\s*=|(switch|block)name\b)/i.test(text)),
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
  if (allowed === undefined) throw new InputError(`expected SwitchName, BlockName or BlockSizes, found ${spelling}`);
  if (name === '') throw new InputError(`${spelling} has no value`);
  const values = new Map<string, string>();
  for (const pair of rest) {
    if (!allowed.includes(pair.key)) throw new InputError(`${pair.spelling} does not belong on a ${spelling} line`);
    if (values.has(pair.key)) throw new InputError(`${pair.spelling} is given twice`);
    values.set(pair.key, pair.value);
  }
  if (kind === 'switchname' && !values.has('nodes') && !values.has('switches')) {
    throw new InputError(`switch ${name} has neither Nodes nor Switches`);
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
