import { limits } from '../input/limits.js';
import { Scanner } from '../input/scanner.js';
import { excerpt, InputError } from '../support/errors.js';
import {
  ANY,
  ARRIVAL,
  type MatchingEvent,
  POINT_TO_POINT,
  PROBE,
  RECEIVE,
  type Workload,
  WorkloadBuilder,
} from './workload.js';

const FORMAT = 'splace-trace';
const VERSION = 1;
const KEYWORDS = ['send', 'receive', 'probe', 'cancel', 'communicator', 'paused', 'cut', 'rank', 'end'] as const;
const KINDS = { send: ARRIVAL, receive: RECEIVE, probe: PROBE };
const MOST_INT = 2 ** 31 - 1;
const MOST_OPERATIONS = 64;
const USUAL_LINE_BYTES = 20;
const RECORD_AGAIN = 'Copy or record it again.';

export interface Trace {
  /** If ranks reached their bound, it ends where the first one did: from then on sends and receives would not pair up. */
  workload: Workload;
  cutRanks: number[];
  /** Whether calls were left out during a pause. */
  hasPauses: boolean;
}

interface Communicator {
  number: number;
  size: number;
}

export function readTrace(bytes: Buffer, file: string): Trace {
  const scanner = new Scanner(bytes, file);
  const reader = new TraceReader(scanner, readRanks(scanner));
  checkEnding(scanner);
  for (scanner.skipEmptyLines(); !scanner.done; scanner.skipEmptyLines()) {
    const keyword = scanner.oneOf(KEYWORDS);
    if (keyword === 'end') return reader.finish();
    reader.readLine(keyword);
    scanner.finishLine();
  }
  throw scanner.error('the trace is cut short', RECORD_AGAIN);
}

function readRanks(scanner: Scanner): number {
  scanner.skipEmptyLines();
  const format = scanner.word();
  if (format !== FORMAT)
    throw scanner.error(
      `expected ${FORMAT}, found ${format === '' ? 'nothing' : excerpt(format)}`,
      'Give the .trace file that `splace run --record DIR --record-matching` writes.',
    );
  const version = scanner.integer('a version', 1, MOST_INT);
  if (version > VERSION)
    throw scanner.error(`the trace has version ${version}, and this splace reads up to ${VERSION}`, 'Upgrade splace.');
  scanner.finishLine();
  scanner.skipEmptyLines();
  scanner.oneOf(['ranks']);
  const ranks = scanner.integer('a number of ranks', 1, limits.ranks);
  scanner.finishLine();
  return ranks;
}

/** A file that stops within a line would otherwise be blamed for that line's form. */
function checkEnding({ bytes, file }: Scanner): void {
  const last = bytes.lastIndexOf('end');
  if (last > 0 && bytes[last - 1] <= 32) return;
  let line = 1;
  for (let at = bytes.indexOf(10); at >= 0 && at < bytes.length - 1; at = bytes.indexOf(10, at + 1)) line++;
  throw new InputError('the trace is cut short', { file, line, hint: RECORD_AGAIN });
}

class TraceReader {
  private readonly builder: WorkloadBuilder;
  private readonly named = new Map<number, number>();
  private readonly operations = new Set<string>();
  private readonly cutRanks: number[] = [];
  private horizon = Number.POSITIVE_INFINITY;
  private hasPauses = false;
  private section = { rank: -1, first: 0, events: 0, time: 0, communicators: [] as Communicator[] };

  constructor(
    private readonly scanner: Scanner,
    private readonly ranks: number,
  ) {
    this.builder = new WorkloadBuilder(ranks, Math.floor(scanner.bytes.length / USUAL_LINE_BYTES));
  }

  readLine(keyword: Exclude<(typeof KEYWORDS)[number], 'end'>): void {
    if (keyword === 'rank') this.openSection();
    else if (this.section.rank < 0) throw this.scanner.error('expected rank 0');
    else if (keyword === 'communicator') this.readCommunicator();
    else if (keyword === 'cancel') this.readCancel();
    else if (keyword === 'paused') this.hasPauses = true;
    else if (keyword === 'cut') this.readCut();
    else this.readEvent(KINDS[keyword]);
  }

  finish(): Trace {
    const { scanner, ranks, section, cutRanks, hasPauses } = this;
    this.checkSection();
    if (section.rank + 1 < ranks)
      throw scanner.error(`the run had ${ranks} ranks, but the trace has only ${section.rank + 1}`, RECORD_AGAIN);
    scanner.finishLine();
    scanner.skipEmptyLines();
    if (!scanner.done)
      throw scanner.error('there is more after the end of the trace', 'Keep each trace in its own file.');
    return { workload: this.builder.build(this.horizon), cutRanks, hasPauses };
  }

  private openSection(): void {
    const { scanner } = this;
    this.checkSection();
    const rank = this.section.rank + 1;
    if (scanner.integer('a rank', 0, this.ranks - 1) !== rank) throw scanner.error(`expected rank ${rank}`);
    const events = scanner.integer('a number of events', 0, MOST_INT);
    this.section = { rank, first: this.builder.length, events, time: 0, communicators: [] };
  }

  private checkSection(): void {
    const { rank, first, events } = this.section;
    const found = this.builder.length - first;
    if (found !== events)
      throw this.scanner.error(`rank ${rank} should have ${events} events, but has ${found}`, RECORD_AGAIN);
  }

  private readCommunicator(): void {
    const { scanner, named } = this;
    const name = scanner.integer('a name', 0, Number.MAX_SAFE_INTEGER);
    // The two sides of an intercommunicator state different sizes.
    const size = scanner.integer('a size', 1, this.ranks);
    const number = named.get(name) ?? this.builder.addCommunicator(size);
    named.set(name, number);
    this.section.communicators.push({ number, size });
  }

  private readEvent(kind: number): void {
    const { scanner, ranks, section } = this;
    const time = this.readTime();
    const index = scanner.integer('a communicator', 0, MOST_INT);
    if (index >= section.communicators.length)
      throw scanner.error(`rank ${section.rank} has declared no communicator ${index}`);
    const { number: communicator, size } = section.communicators[index];
    const isSend = kind === ARRIVAL;
    const source = scanner.integer('a source', isSend ? 0 : ANY, (isSend ? ranks : size) - 1);
    const tag = scanner.integer('a tag', isSend ? 0 : ANY, MOST_INT);
    const rank = isSend ? scanner.integer('a target', 0, ranks - 1) : section.rank;
    const collective = kind === PROBE || scanner.atLineEnd() ? undefined : this.readCollective(tag);
    this.builder.add({ kind, time, rank, communicator, source, tag, collective });
  }

  private readCollective(call: number): MatchingEvent['collective'] {
    const { scanner, operations } = this;
    const operation = scanner.word();
    if (!operations.has(operation)) {
      if (!/^[a-z][a-z-]{0,39}$/.test(operation) || operation === POINT_TO_POINT)
        throw scanner.error(`expected a collective or the end of the line, found ${excerpt(operation)}`);
      if (operations.add(operation).size > MOST_OPERATIONS)
        throw scanner.error(`there are over ${MOST_OPERATIONS} kinds of collective`);
    }
    return { operation, bytes: scanner.integer('bytes', 0, 2 ** 64), call };
  }

  private readCancel(): void {
    const { scanner, section } = this;
    const [time, event] = [this.readTime(), scanner.integer('an event', 0, MOST_INT)];
    if (!this.builder.addCancel(time, section.first + event))
      throw scanner.error(`event ${event} of rank ${section.rank} is not an earlier receive`);
  }

  private readCut(): void {
    this.horizon = Math.min(this.horizon, this.readTime());
    if (this.cutRanks.at(-1) !== this.section.rank) this.cutRanks.push(this.section.rank);
  }

  private readTime(): number {
    const { scanner, section } = this;
    const time = scanner.integer('a time', 0, 2 ** 63);
    if (time < section.time) throw scanner.error(`the time goes back from ${section.time} to ${time}`);
    section.time = time;
    return time;
  }
}
