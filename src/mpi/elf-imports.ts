import { type FileHandle, open } from 'node:fs/promises';

const [PT_LOAD, PT_DYNAMIC] = [1, 2];
const [DT_NEEDED, DT_STRTAB, DT_STRSZ] = [1, 5, 10];
const [SEGMENT_BYTES, ENTRY_BYTES, MOST_BYTES] = [56, 16, 2 ** 26];

export interface Imports {
  /** Those that the program names itself, which `ldd` does not tell from its libraries' own. */
  libraries: string[];
  /** Its table of dynamic names, each of which ends in a zero byte. */
  names: Buffer;
}

/** Reads the dynamic section of a 64-bit little-endian ELF file. Any other file gives nothing. */
export async function readImports(path: string): Promise<Imports | undefined> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    return await importsIn(file);
  } catch {
    // A program may be unreadable or cut short.
    return undefined;
  } finally {
    await file?.close();
  }
}

async function importsIn(file: FileHandle): Promise<Imports | undefined> {
  const read = async (position: number, length: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(Math.min(length, MOST_BYTES)), position });
    return buffer.subarray(0, bytesRead);
  };
  const header = await read(0, 64);
  if (header.toString('latin1', 0, 6) !== '\x7fELF\x02\x01') return undefined;
  const segments = rowsOf(await read(wordAt(header, 32), header.readUInt16LE(56) * SEGMENT_BYTES), SEGMENT_BYTES).map(
    (row) => ({ type: row.readUInt32LE(0), offset: wordAt(row, 8), address: wordAt(row, 16), size: wordAt(row, 32) }),
  );
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  if (dynamic === undefined) return undefined;
  const entries = rowsOf(await read(dynamic.offset, dynamic.size), ENTRY_BYTES);
  const valuesOf = (tag: number): number[] =>
    entries.filter((row) => wordAt(row, 0) === tag).map((row) => wordAt(row, 8));
  const [[start], [length]] = [valuesOf(DT_STRTAB), valuesOf(DT_STRSZ)];
  const home = segments.find(
    ({ type, address, size }) => type === PT_LOAD && address <= start && start < address + size,
  );
  if (home === undefined) return undefined;
  const names = await read(home.offset + start - home.address, length);
  return { names, libraries: valuesOf(DT_NEEDED).map((at) => names.toString('latin1', at, names.indexOf(0, at))) };
}

function rowsOf(table: Buffer, width: number): Buffer[] {
  return Array.from({ length: Math.floor(table.length / width) }, (_, row) => table.subarray(row * width));
}

function wordAt(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}
