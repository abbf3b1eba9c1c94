import { limits } from '../../input/limits.js';
import { Scanner } from '../../input/scanner.js';
import { bytesOf, readSource } from '../../input/source.js';
import { at, excerpt } from '../../support/errors.js';
import { TrafficBuilder } from '../traffic.js';
import {
  ARITHMETICS,
  DENSE_OPERATIONS,
  LIBRARY_NAMES,
  MEMORIES,
  NEIGHBOUR_OPERATIONS,
  PAIR_KINDS,
  type PairKind,
  PROFILE_FORMAT,
  PROFILE_VERSION,
  type Profile,
  type RecordedCollective,
  type RecordedCommunicator,
  type RecordedLibrary,
} from './profile.js';
import { Structures } from './structures.js';
import { sumTimes, type TimeEntry } from './times.js';

const FIRST_KEYWORDS = [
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
const KEYWORDS = [...FIRST_KEYWORDS, 'started', 'library', 'unfinished', 'elapsed', 'stopped', 'on', 'time'] as const;
type Keyword = (typeof KEYWORDS)[number];
const MOST_BYTES = 2 ** 64;
const MOST_NANOSECONDS = 2 ** 63;
const MOST_KINDS = 256;

export function loadProfile(path: string): Profile {
  return readProfile(bytesOf(readSource(path)), path);
}

export function readProfile(bytes: Buffer, file: string): Profile {
  const scanner = new Scanner(bytes, file);
  const { version, ranks } = readHeading(scanner);
  const reader = new ProfileReader(scanner, ranks);
  const keywords: readonly Keyword[] = version === 1 ? FIRST_KEYWORDS : KEYWORDS;
  for (scanner.skipEmptyLines(); !scanner.done; scanner.skipEmptyLines()) {
    const keyword = scanner.oneOf(keywords);
    if (keyword === 'end') return reader.finish(version);
    reader.readLine(keyword);
    scanner.finishLine();
  }
  throw scanner.error('the profile is cut short', 'Copy or record it again.');
}

function readHeading(scanner: Scanner): { version: number; ranks: number } {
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
  return { version, ranks };
}

class ProfileReader {
  private readonly hosts: string[] = [];
  private readonly pairs = { host: new TrafficBuilder(), gpu: new TrafficBuilder() };
  private readonly totals = Object.fromEntries(
    PAIR_KINDS.map((kind) => [kind, { bytes: 0, messages: 0 }]),
  ) as Profile['totals'];
  private readonly collectives: RecordedCollective[] = [];
  private readonly structures: Structures;
  private readonly elapsed: Float64Array;
  private readonly times: TimeEntry[] = [];
  private readonly kinds = new Set<string>();
  private readonly pairsByCommunicator = new Map<number, RecordedCommunicator['pairs']>();
  /** The communicator that the lines are about, or 0 for none. */
  private communicator = 0;
  private library?: RecordedLibrary;
  private isComplete = true;

  constructor(
    private readonly scanner: Scanner,
    private readonly ranks: number,
  ) {
    this.structures = new Structures(scanner, ranks);
    this.elapsed = new Float64Array(ranks);
  }

  readLine(keyword: Exclude<Keyword, 'end'>): void {
    const { scanner, hosts, structures } = this;
    if (keyword === 'rank') {
      if (scanner.integer('a rank', 0, this.ranks - 1) !== hosts.length)
        throw scanner.error(`expected rank ${hosts.length}`);
      hosts.push(scanner.word());
      this.communicator = 0;
    } else if (keyword === 'started') scanner.integer('a time', 0, MOST_NANOSECONDS);
    else if (keyword === 'library') this.library = { name: scanner.oneOf(LIBRARY_NAMES), version: scanner.word() };
    else if (keyword === 'unfinished' || keyword === 'stopped') this.isComplete = false;
    else if (hosts.length === 0) throw scanner.error('expected rank 0');
    else if (keyword === 'elapsed') this.elapsed[hosts.length - 1] = scanner.integer('a time', 0, MOST_NANOSECONDS);
    else if (keyword === 'on') this.communicator = scanner.integer('a name', 0, 2 ** 48);
    else if (keyword === 'time') this.readTime();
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

  finish(version: number): Profile {
    const { scanner, ranks, hosts, totals, collectives, isComplete } = this;
    if (hosts.length < ranks)
      throw scanner.error(`the run had ${ranks} ranks, but the profile has only ${hosts.length}`);
    const topologies = this.structures.finish(isComplete);
    scanner.finishLine();
    scanner.skipEmptyLines();
    if (!scanner.done)
      throw scanner.error('there is more after the end of the profile', 'Give --pattern once for each profile.');
    const pairs = { host: this.pairs.host.build(ranks), gpu: this.pairs.gpu.build(ranks) };
    const profile = { ranks, hosts, pairs, totals, collectives, topologies, isComplete };
    return version === 1 ? profile : { ...profile, library: this.library, ...this.finishTimes() };
  }

  private finishTimes(): Pick<Profile, 'times' | 'communicators'> {
    const described = this.structures.communicators;
    // The ranks of a run that was cut short were read at different moments, so their times cannot be compared.
    const sizeOf = (name: number): number | undefined => (this.isComplete ? described.get(name)?.length : undefined);
    const { times, byCommunicator } = sumTimes(this.times, this.elapsed, sizeOf);
    const communicators = [...described].map(([name, members]) => ({
      members,
      pairs: this.pairsByCommunicator.get(name) ?? [],
      ...(byCommunicator.get(name) ?? { seconds: 0, waiting: 0 }),
    }));
    return { times, communicators };
  }

  private readTime(): void {
    const { scanner, communicator, kinds } = this;
    const kind = scanner.word();
    if (!/^[a-z][a-z-]{0,39}$/.test(kind) || kinds.add(kind).size > MOST_KINDS)
      throw scanner.error(`expected a kind of call, found ${excerpt(kind)}`);
    const nanoseconds = scanner.integer('a time', 0, MOST_NANOSECONDS);
    const waiting = scanner.integer('a time of waiting', 0, nanoseconds);
    this.times.push({ rank: this.hosts.length - 1, communicator, kind, nanoseconds, waiting });
  }

  private readPair(kind: PairKind): void {
    const { scanner, ranks } = this;
    const memory = scanner.oneOf(MEMORIES);
    const [source, target] = [scanner.integer('a rank', 0, ranks - 1), scanner.integer('a rank', 0, ranks - 1)];
    const { bytes, calls } = this.readCounts();
    at(scanner, () => this.pairs[memory].add(source, target, bytes));
    if (this.communicator !== 0) {
      const pairs = this.pairsByCommunicator.get(this.communicator) ?? [];
      pairs.push({ memory, source, target, bytes, messages: calls });
      this.pairsByCommunicator.set(this.communicator, pairs);
    }
    this.totals[kind].bytes += bytes;
    this.totals[kind].messages += calls;
  }

  private readCollective(): void {
    const { scanner } = this;
    const members = this.structures.readMembers();
    const [operation, memory] = [scanner.oneOf(DENSE_OPERATIONS), scanner.oneOf(MEMORIES)];
    const root = scanner.integer('a root', 0, members.length - 1);
    scanner.integer('a size class', 0, 64);
    const calls = { members, operation, memory, root, ...this.readCounts() };
    this.collectives.push(scanner.atLineEnd() ? calls : { ...calls, arithmetic: scanner.oneOf(ARITHMETICS) });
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
