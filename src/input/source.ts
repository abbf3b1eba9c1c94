import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { at, InputError, reasonOf } from '../support/errors.js';
import { decode } from './decode.js';
import { gunzip, isGzip } from './gzip.js';
import { checkLimit } from './limits.js';
import { withoutSurroundings } from './pasted.js';

const PIPE_CHUNK = 2 ** 16;

/** One input as it was stored. It is decoded only when parsed, so that a cached plan costs just a hash. */
export interface Source {
  name: string;
  stored: Buffer;
}

export interface Line {
  text: string;
  file: string;
  line: number;
}

export function readSource(path: string): Source {
  try {
    const status = statSync(path);
    return at({ file: path }, () => {
      checkLimit('bytes', status.size);
      return { name: path, stored: status.isFile() ? readFileSync(path) : readPipe(path) };
    });
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(path, error);
  }
}

/** Reads a file, or every visible file of a folder in name order. */
export function readSources(path: string, isWanted = (_file: string): boolean => true): Source[] {
  if (!isFolder(path)) return [readSource(path)];
  const files = listFolder(path).filter((file) => isWanted(file) && !isFolder(file));
  if (files.length === 0) throw new InputError('the folder holds no files', { file: path });
  return files.map(readSource);
}

export function listFolder(path: string): string[] {
  try {
    const visible = readdirSync(path).filter((name) => !name.startsWith('.'));
    return visible.sort().map((name) => join(path, name));
  } catch (error) {
    throw unreadable(path, error);
  }
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function sourceOf(name: string, text: string): Source {
  return { name, stored: Buffer.from(text) };
}

/** The content as UTF-8 with LF or CRLF line ends, however it was compressed, encoded or pasted. */
export function bytesOf(source: Source): Buffer {
  return withoutSurroundings(at({ file: source.name }, () => decode(unpack(source))));
}

export function textOf(source: Source): string {
  return stringOf(bytesOf(source), source.name);
}

/** The text of a format whose parser takes many times its size in memory. */
export function documentOf(source: Source): string {
  const bytes = bytesOf(source);
  at({ file: source.name }, () => checkLimit('bytes of YAML or hardware description', bytes.length));
  return bytes.toString();
}

export function stringOf(bytes: Buffer, file: string): string {
  at({ file }, () => checkLimit('bytes of text', bytes.length));
  return bytes.toString();
}

/** The lines that hold something, trimmed, each with its place. */
export function* linesOf(source: Source): Generator<Line> {
  const whole = textOf(source);
  for (let start = 0, line = 1; start < whole.length; line++) {
    const found = whole[start] === '\n' ? start : whole.indexOf('\n', start);
    const end = found < 0 ? whole.length : found;
    const text = end === start ? '' : whole.slice(start, end).trim();
    if (text !== '') yield { text, file: source.name, line };
    start = end + 1;
  }
}

/** Tools print short lines, and the patterns that read them would be slow on very long ones. */
export function* toolLinesOf(source: Source): Generator<Line> {
  for (const line of linesOf(source)) {
    at(line, () => checkLimit("characters in a line of a tool's output", line.text.length));
    yield line;
  }
}

export function unpack({ name, stored }: Source): Buffer {
  return isGzip(stored) ? gunzip(stored, name) : stored;
}

/** A pipe or a device states no size, and may never end. */
function readPipe(path: string): Buffer {
  const [descriptor, chunk] = [openSync(path, 'r'), Buffer.alloc(PIPE_CHUNK)];
  try {
    const chunks: Buffer[] = [];
    for (let total = 0, size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      total += size;
      checkLimit('bytes', total);
      chunks.push(Buffer.from(chunk.subarray(0, size)));
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

function unreadable(path: string, error: unknown): InputError {
  return new InputError(`cannot read: ${reasonOf(error)}`, { file: path });
}
