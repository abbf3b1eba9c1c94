import { Scanner } from '../../input/scanner.js';
import { bytesOf, type Source } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import { formatGuid } from './infiniband.js';

const HEADER = /^Unicast\s+lids\s+\[\w+-(\w+)\]\s+of\s+switch\s.*?guid\s+0x([\da-f]+)/i;
const FOOTER = /lids\s+dumped/;
/** Ports have three digits, so a file that ends in fewer was cut inside the number. */
const CUT_PORT = /\s0x[\da-f]+[ \t]+\d{1,2}$/i;
const HIGHEST_LID = 0xbfff;
const UNUSED_PORT = 255;
const [ZERO, LOWER_X, UPPER_U, SPACE] = Buffer.from('0xU ');
const HEX_VALUE = Float64Array.from({ length: 256 }, (_, byte) => Number.parseInt(String.fromCharCode(byte), 16));

export interface DumpedTable {
  guid: string;
  /** The out port for each LID, or 0. */
  ports: Uint8Array;
  place: { file: string; line: number };
}

/** Told of each entry in a file's first table that names the port behind its LID. */
export type OwnerCheck = (lid: number, portGuid: string, scanner: Scanner) => void;

/** The tables in OpenSM's dump or in the output of `dump_fts`, `dump_lfts` or `ibroute`. All share two columns. */
export function* readTableDump(source: Source, checkOwner: OwnerCheck): Generator<DumpedTable> {
  const scanner = new Scanner(bytesOf(source), source.name);
  let isFirst = true;
  while (!scanner.done) {
    const header = scanner.peek() === UPPER_U ? HEADER.exec(scanner.restOfLine()) : null;
    const place = { file: source.name, line: scanner.line };
    if (header && !(Number(header[1]) <= HIGHEST_LID)) throw scanner.error(`${header[1]} is not a unicast LID`);
    scanner.nextLine();
    if (header === null) continue;
    const table = { guid: formatGuid(header[2]), ports: new Uint8Array(Number(header[1]) + 1), place };
    readEntries(scanner, table, isFirst ? checkOwner : undefined);
    isFirst = false;
    yield table;
  }
}

function readEntries(scanner: Scanner, { ports, place }: DumpedTable, checkOwner?: OwnerCheck): void {
  let lid = -1;
  for (; !scanner.done; scanner.nextLine()) {
    if (scanner.peek() === ZERO && scanner.bytes[scanner.position + 1] === LOWER_X) {
      const previous = lid;
      lid = readLid(scanner, ports.length);
      if (lid <= previous)
        throw scanner.error(`LID ${lid} follows LID ${previous}, so lines are lost or tables are mixed`);
      // OpenSM writes UNREACHABLE in place of a port.
      if (scanner.peek() !== UPPER_U) ports[lid] = scanner.integer('a port', 0, UNUSED_PORT) % UNUSED_PORT;
      const owner = checkOwner && /portguid\s+0x([\da-f]{16})/i.exec(scanner.restOfLine());
      if (owner) checkOwner(lid, formatGuid(owner[1]), scanner);
      continue;
    }
    const text = scanner.restOfLine();
    if (FOOTER.test(text)) return;
    if (/^(Uni|Multi)cast/.test(text)) break;
  }
  if (lid === ports.length - 1 && !(scanner.done && CUT_PORT.test(scanner.bytes.subarray(-16).toString()))) return;
  const cause = `this table should reach LID ${ports.length - 1}, but it stops ${lid < 0 ? 'at once' : `at ${lid}`}`;
  throw new InputError(cause, { ...place, hint: 'The dump is cut short; take it again.' });
}

function readLid(scanner: Scanner, limit: number): number {
  const { bytes } = scanner;
  let end = scanner.position + 2;
  let lid = 0;
  for (; bytes[end] > SPACE; end++) lid = lid * 16 + HEX_VALUE[bytes[end]];
  if (!(lid < limit)) throw scanner.error(`expected a LID below ${limit}, found ${excerpt(scanner.restOfLine())}`);
  scanner.position = end;
  return lid;
}
