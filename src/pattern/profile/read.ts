import { limits } from '../../input/limits.js';
import { Scanner } from '../../input/scanner.js';
import { bytesOf, readSource } from '../../input/source.js';
import { at } from '../../support/errors.js';
import { TrafficBuilder } from '../traffic.js';
import {
  DENSE_OPERATIONS,
  MEMORIES,
  NEIGHBOUR_OPERATIONS,
  PAIR_KINDS,
  type PairKind,
  PROFILE_FORMAT,
  PROFILE_VERSION,
  type Profile,
  type RecordedCollective,
} from './profile.js';
import { Structures } from './structures.js';

const KEYWORDS = [
  ...PAIR_KINDS,
  'rank',
  'outside',
  'communicator',
  'collective',
  'topology',
  'vertex',
  'exchange',
  'end',
] as const;
const MOST_BYTES = 2 ** 64;

export function loadProfile(path: string): Profile {
  return readProfile(bytesOf(readSource(path)), path);
}

export function readProfile(bytes: Buffer, file: string): Profile {
  const scanner = new Scanner(bytes, file);
  const reader = new ProfileReader(scanner, readHeading(scanner));
  for (scanner.skipEmptyLines(); !scanner.done; scanner.skipEmptyLines()) {
    const keyword = scanner.oneOf(KEYWORDS);
    if (keyword === 'end') return reader.finish();
    reader.readLine(keyword);
    scanner.finishLine();
  }
  throw scanner.error('the profile is cut short', 'Copy or record it again.');
}

function readHeading(scanner: Scanner): number {
  scanner.skipEmptyLines();
  scanner.oneOf([PROFILE_FORMAT]);
  const version = scanner.integer('a version', 1, 2 ** 31);
  if (version > PROFILE_VERSION)
    throw scanner.error(
      `the profile has version ${version}, and this splace reads up to ${PROFILE_VERSION}`,
      'Upgrade splace.',
    );
  scanner.finishLine();
  scanner.skipEmptyLines();
  scanner.oneOf(['ranks']);
  const ranks = scanner.integer('a number of ranks', 1, limits.ranks);
  // Each rank has a line, so nothing is set aside for more than the file can hold.
  if (ranks > scanner.bytes.length) throw scanner.error(`the profile is too short for ${ranks} ranks`);
  scanner.finishLine();
  return ranks;
}

class ProfileReader {
  private readonly hosts: string[] = [];
  private readonly pairs = { host: new TrafficBuilder(), gpu: new TrafficBuilder() };
  private readonly totals = Object.fromEntries(
    PAIR_KINDS.map((kind) => [kind, { bytes: 0, messages: 0 }]),
  ) as Profile['totals'];
  private readonly collectives: RecordedCollective[] = [];
  private readonly structures: Structures;

  constructor(
    private readonly scanner: Scanner,
    private readonly ranks: number,
  ) {
    this.structures = new Structures(scanner, ranks);
  }

  readLine(keyword: Exclude<(typeof KEYWORDS)[number], 'end'>): void {
    const { scanner, hosts, structures } = this;
    if (keyword === 'rank') {
      if (scanner.integer('a rank', 0, this.ranks - 1) !== hosts.length)
        throw scanner.error(`expected rank ${hosts.length}`);
      hosts.push(scanner.word());
    } else if (hosts.length === 0) throw scanner.error('expected rank 0');
    else if (keyword === 'communicator') structures.readCommunicator();
    else if (keyword === 'topology') structures.readTopology();
    else if (keyword === 'vertex') structures.readVertex(hosts.length - 1);
    else if (keyword === 'collective') this.readCollective();
    else if (keyword === 'exchange') this.readExchange();
    else if (keyword === 'outside') {
      scanner.oneOf(MEMORIES);
      this.readCounts();
    } else this.readPair(keyword);
  }

  finish(): Profile {
    const { scanner, ranks, hosts, totals, collectives } = this;
    if (hosts.length < ranks)
      throw scanner.error(`the run had ${ranks} ranks, but the profile has only ${hosts.length}`);
    const topologies = this.structures.finish();
    scanner.finishLine();
    scanner.skipEmptyLines();
    if (!scanner.done)
      throw scanner.error('there is more after the end of the profile', 'Give --pattern once for each profile.');
    const pairs = { host: this.pairs.host.build(ranks), gpu: this.pairs.gpu.build(ranks) };
    return { ranks, hosts, pairs, totals, collectives, topologies, isComplete: true };
  }

  private readPair(kind: PairKind): void {
    const { scanner, ranks } = this;
    const builder = this.pairs[scanner.oneOf(MEMORIES)];
    const [source, target] = [scanner.integer('a rank', 0, ranks - 1), scanner.integer('a rank', 0, ranks - 1)];
    const { bytes, calls } = this.readCounts();
    at(scanner, () => builder.add(source, target, bytes));
    this.totals[kind].bytes += bytes;
    this.totals[kind].messages += calls;
  }

  private readCollective(): void {
    const { scanner } = this;
    const members = this.structures.readMembers();
    const [operation, memory] = [scanner.oneOf(DENSE_OPERATIONS), scanner.oneOf(MEMORIES)];
    const root = scanner.integer('a root', 0, members.length - 1);
    scanner.integer('a size class', 0, 64);
    this.collectives.push({ members, operation, memory, root, ...this.readCounts() });
  }

  private readExchange(): void {
    const { scanner } = this;
    const { exchanges } = this.structures.readTopologyName();
    const [operation, memory] = [scanner.oneOf(NEIGHBOUR_OPERATIONS), scanner.oneOf(MEMORIES)];
    scanner.integer('a size class', 0, 64);
    exchanges.push({ operation, memory, ...this.readCounts() });
  }

  private readCounts(): { bytes: number; calls: number } {
    return {
      bytes: this.scanner.integer('bytes', 0, MOST_BYTES),
      calls: this.scanner.integer('a count', 1, MOST_BYTES),
    };
  }
}
