// The outside of a snapshot: a line of format name and version, two lengths, and both parts in one gzip stream.
import { gzipSync } from 'node:zlib';
import { inflate } from '../../input/gzip.js';
import type { Source } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';

const FORMAT_NAME = 'splace-fabric';
const VERSION = 1;
const FIRST_LINE = `${FORMAT_NAME} ${VERSION}\n`;
const HEADER_BYTES = FIRST_LINE.length + 8;
const MOST_DESCRIPTION_BYTES = 2 ** 28;
const MOST_TABLE_BYTES = 2 ** 30;

export interface SnapshotParts {
  description: Buffer;
  tables: Buffer;
}

export function isSnapshot(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, FORMAT_NAME.length) === FORMAT_NAME;
}

export function sealSnapshot({ description, tables }: SnapshotParts): Buffer {
  const header = Buffer.alloc(HEADER_BYTES, FIRST_LINE);
  header.writeUInt32LE(description.length, FIRST_LINE.length);
  header.writeUInt32LE(tables.length, FIRST_LINE.length + 4);
  return Buffer.concat([header, gzipSync(Buffer.concat([description, tables]))]);
}

export function openSnapshot({ name, stored }: Source): SnapshotParts {
  if (stored.length < HEADER_BYTES) throw damaged(name, 'it is cut short');
  const [version] = stored.toString('latin1', FORMAT_NAME.length + 1, HEADER_BYTES).split('\n');
  if (version !== `${VERSION}`) {
    if (!/^\d+$/.test(version)) throw damaged(name, `expected a version, found ${excerpt(version)}`);
    throw new InputError(`this snapshot has version ${version}, and this splace reads version ${VERSION}`, {
      file: name,
      hint: 'Upgrade splace, or export the snapshot again with this one.',
    });
  }
  const [descriptionBytes, tableBytes] = [0, 4].map((offset) => stored.readUInt32LE(FIRST_LINE.length + offset));
  const size = descriptionBytes + tableBytes;
  if (descriptionBytes === 0 || descriptionBytes > MOST_DESCRIPTION_BYTES || tableBytes > MOST_TABLE_BYTES) {
    throw damaged(name, `its header claims ${descriptionBytes} bytes of cabling and ${tableBytes} of tables`);
  }
  const body = unpackBody(stored.subarray(HEADER_BYTES), name);
  if (body.length > size) throw damaged(name, `it holds more than the ${size} bytes of its header`);
  if (body.length !== size) throw damaged(name, `its header claims ${size} bytes, but it holds ${body.length}`);
  return { description: body.subarray(0, descriptionBytes), tables: body.subarray(descriptionBytes) };
}

export function damaged(file: string, cause: string): InputError {
  return new InputError(`damaged snapshot: ${cause}`, { file, hint: 'Copy or export it again.' });
}

function unpackBody(packed: Buffer, file: string): Buffer {
  try {
    return inflate(packed, file);
  } catch (error) {
    if (error instanceof InputError) throw damaged(file, 'it decompresses to more than the limit');
    const { code } = error as NodeJS.ErrnoException;
    throw damaged(file, code === 'Z_BUF_ERROR' ? 'it is cut short' : 'its content fails the checksum');
  }
}
