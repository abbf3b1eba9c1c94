import { limits } from '../../input/limits.js';
import { Scanner } from '../../input/scanner.js';
import { excerpt } from '../../support/errors.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { badByteCount, isByteCount } from './weight.js';

const BANNER =
  /^%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern|complex)\s+(general|symmetric|skew-symmetric|hermitian)\s*([%#].*)?$/i;
const SHORTEST_ENTRY = '1 1\n'.length;

interface Header {
  ranks: number;
  entries: number;
  dense: boolean;
  /** Numbers after the two indices. */
  values: number;
  symmetry: string;
}

/** Entry (i, j) is bytes from rank i - 1 to rank j - 1. With `structure` every stored entry counts as one byte. */
export function readMatrixMarket(bytes: Buffer, file: string, structure: boolean): Traffic {
  const scanner = new Scanner(bytes, file);
  const header = readHeader(scanner, structure);
  const builder = new TrafficBuilder(Math.min(header.entries, Math.ceil(bytes.length / SHORTEST_ENTRY)));
  readEntries(scanner, header, structure, builder);
  scanner.skipEmptyLines();
  if (!scanner.done) throw scanner.error(`the header promises ${header.entries} entries, but there are more`);
  return builder.build(header.ranks);
}

function readHeader(scanner: Scanner, structure: boolean): Header {
  while (!scanner.done && !/^%+MatrixMarket/i.test(scanner.restOfLine())) scanner.nextLine();
  const [, layout, field, symmetry] = BANNER.exec(scanner.restOfLine().toLowerCase()) ?? [];
  if (layout === undefined) {
    const hint = 'It should read like "%%MatrixMarket matrix coordinate integer general".';
    throw scanner.error(`cannot read the banner ${excerpt(scanner.restOfLine())}`, hint);
  }
  if (!structure && (field === 'complex' || symmetry === 'skew-symmetric')) {
    const hint = `Write ${scanner.file},structure to use only its shape.`;
    throw scanner.error(`a ${field} ${symmetry} matrix does not hold byte counts`, hint);
  }
  scanner.skipEmptyLines();
  const ranks = scanner.integer('a number of rows', 1, limits.ranks);
  const columns = scanner.number('a number of columns');
  if (columns !== ranks) throw scanner.error(`traffic needs a square matrix, found ${ranks} x ${columns}`);
  const dense = layout === 'array';
  const stored =
    symmetry === 'general' ? ranks ** 2 : (ranks * (symmetry === 'skew-symmetric' ? ranks - 1 : ranks + 1)) / 2;
  const entries = dense ? stored : scanner.integer('a number of entries', 0, limits['rank pairs']);
  scanner.finishLine();
  return { ranks, entries, dense, values: { pattern: 0, complex: 2 }[field] ?? 1, symmetry };
}

function readEntries(scanner: Scanner, header: Header, structure: boolean, builder: TrafficBuilder): void {
  const { ranks, entries, dense, values, symmetry } = header;
  const mirrored = symmetry !== 'general';
  const belowDiagonal = symmetry === 'skew-symmetric' ? 1 : 0;
  let row = belowDiagonal;
  let column = 1;
  let side = 0;
  for (let entry = 0; entry < entries; entry++) {
    scanner.skipEmptyLines();
    if (scanner.done) throw scanner.error(`the header promises ${entries} entries, but the file ends after ${entry}`);
    if (!dense) {
      row = scanner.integer('a row', 1, ranks);
      column = scanner.integer('a column', 1, ranks);
    } else if (++row > ranks) {
      column++;
      row = mirrored ? column + belowDiagonal : 1;
    }
    side ||= Math.sign(row - column);
    if (mirrored && side * (row - column) < 0) {
      const hint = 'Its traffic would count twice. Keep one triangle, or write "general" in the banner.';
      throw scanner.error(`a ${symmetry} matrix has entries on both sides of its diagonal`, hint);
    }
    let weight = values > 0 ? scanner.number('a weight') : 1;
    if (values > 1) weight = Math.hypot(weight, scanner.number('an imaginary part'));
    if (structure) weight = dense && weight === 0 ? 0 : 1;
    if (!isByteCount(weight)) throw badByteCount(weight, scanner);
    scanner.finishLine();
    builder.add(row - 1, column - 1, weight);
    if (mirrored) builder.add(column - 1, row - 1, weight);
  }
}
