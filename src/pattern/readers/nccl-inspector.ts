// The logs of NCCL's inspector plugin: a JSON record for each operation, in a file for each process.
import { parseJson } from '../../input/json.js';
import { checkLimit } from '../../input/limits.js';
import { type Line, linesOf, type Source } from '../../input/source.js';
import { sum } from '../../support/arrays.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import { TrafficBuilder } from '../traffic.js';
import type { WorkerTraffic } from '../training/worker-traffic.js';
import { orderProcesses } from '../training/world-order.js';

const HINT = 'Give the folder with the logs of all processes of one run, or those logs joined into one file.';

/** What a rank sends round a ring of n, for each byte that the record states. A gather or scatter states one rank's part. */
const RING_FACTORS = new Map<string, (n: number) => number>([
  ['AllReduce', (n) => (2 * (n - 1)) / n],
  ['AllGather', (n) => n - 1],
  ['ReduceScatter', (n) => n - 1],
  ['Broadcast', (n) => (n - 1) / n],
  ['Reduce', (n) => (n - 1) / n],
]);

interface Communicator {
  size: number;
  /** The host and pid of each rank that has a record. */
  processes: Map<number, string>;
  /** Over all its ranks. */
  ringBytes: number;
  sends: [source: number, target: number, bytes: number][];
}

export function readNcclInspector(
  sources: Source[],
  name: string,
  structure: boolean,
): WorkerTraffic & { note?: string } {
  const communicators = new Map<string, Communicator>();
  const unknown = new Set<string>();
  for (const source of sources) {
    for (const place of recordsOf(source)) {
      const record = parseRecord(place);
      at({ file: place.file, line: place.line }, () => addRecord(record, communicators, unknown));
    }
  }
  const lists = [...communicators.values()].map(({ processes }) =>
    [...processes].sort(([a], [b]) => a - b).map(([, process]) => process),
  );
  const { order, isInferred } = orderProcesses(lists);
  const worldRank = new Map(order.map((process, rank) => [process, rank]));
  const builder = new TrafficBuilder();
  const rings = [...communicators].flatMap(([id, { size, processes, ringBytes, sends }]) => {
    const rankOf = (member: number): number => {
      const rank = worldRank.get(processes.get(member) ?? '');
      if (rank !== undefined) return rank;
      const cause = `communicator ${excerpt(id)} has ${size} ranks, but there is no record of rank ${member}`;
      throw new InputError(cause, { file: name, hint: HINT });
    };
    for (const [source, target, bytes] of sends) builder.add(rankOf(source), rankOf(target), bytes);
    if (ringBytes === 0) return [];
    const members = Array.from({ length: size }, (_, member) => rankOf(member));
    return { members, bytes: structure ? 1 : ringBytes / size };
  });
  const messages = builder.build(order.length);
  if (structure) messages.bytes.fill(1);
  const notes = [
    ...(isInferred ? ['no communicator has all processes, so their ranks are inferred'] : []),
    ...(unknown.size > 0 ? [`${[...unknown].map(excerpt).join(', ')} is not known, and is left out`] : []),
  ];
  return { rings, messages, note: notes.length > 0 ? `in ${name} ${notes.join('; ')}` : undefined };
}

function addRecord(record: unknown, communicators: Map<string, Communicator>, unknown: Set<string>): void {
  const id = textAt(record, 'header', 'id');
  const size = countAt(record, 'header', 'n_ranks');
  checkLimit('ranks', size);
  const rankAt = (section: string, key: string): number => {
    const rank = countAt(record, section, key);
    if (rank >= size) throw new InputError(`${key} is ${rank}, but the communicator has ${size} ranks`);
    return rank;
  };
  const rank = rankAt('header', 'rank');
  const process = `${textAt(record, 'metadata', 'hostname')} ${countAt(record, 'metadata', 'pid')}`;
  const communicator: Communicator = communicators.get(id) ?? { size, processes: new Map(), ringBytes: 0, sends: [] };
  communicators.set(id, communicator);
  if (communicator.size !== size || (communicator.processes.get(rank) ?? process) !== process)
    throw new InputError(`an earlier record has other processes for communicator ${excerpt(id)}`, { hint: HINT });
  communicator.processes.set(rank, process);
  if (fieldOf(record, 'p2p_perf') !== undefined) {
    // The receiver's record counts the same bytes again.
    if (textAt(record, 'p2p_perf', 'p2p') === 'Send')
      communicator.sends.push([
        rank,
        rankAt('p2p_perf', 'p2p_peer'),
        countAt(record, 'p2p_perf', 'p2p_msg_size_bytes'),
      ]);
    return;
  }
  const collective = textAt(record, 'coll_perf', 'coll');
  const factor = RING_FACTORS.get(collective);
  if (factor) communicator.ringBytes += factor(size) * countAt(record, 'coll_perf', 'coll_msg_size_bytes');
  else unknown.add(collective);
}

/** NCCL writes a record on one line, and tools such as jq spread it over several. */
function* recordsOf(source: Source): Generator<Line> {
  let open: Line | undefined;
  let depth = 0;
  for (const line of linesOf(source)) {
    open = open ? { ...open, text: `${open.text} ${line.text}` } : line;
    depth += sum(line.text.match(/[{}]/g)?.map((brace) => (brace === '{' ? 1 : -1)) ?? []);
    if (depth > 0) continue;
    yield open;
    open = undefined;
    depth = 0;
  }
  if (open) yield open;
}

function parseRecord({ text, file, line }: Line): unknown {
  try {
    return parseJson(text, file, 'the record', HINT);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const hint = 'A job that was killed may have left half a record. Remove that line.';
    throw new InputError('the record is cut short or is not JSON', { file, line, hint });
  }
}

function fieldOf(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
}

function textAt(record: unknown, section: string, key: string): string {
  const value = fieldOf(fieldOf(record, section), key);
  if (typeof value === 'string') return value;
  throw new InputError(`expected text in ${section}.${key}`);
}

function countAt(record: unknown, section: string, key: string): number {
  const value = fieldOf(fieldOf(record, section), key);
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  throw new InputError(`expected a whole number in ${section}.${key}`);
}
