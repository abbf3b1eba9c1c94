import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { at, InputError, reasonOf } from './errors.js';
import { checkLimit, limits } from './limits.js';

const ESCAPE = '\x1b';
const NO_BREAK_SPACE = '\u00a0';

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
    at({ file: path }, () => checkLimit('bytes', statSync(path).size));
    return { name: path, stored: readFileSync(path) };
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

/** The content as UTF-8 with LF or CRLF line ends, however it was compressed or encoded. */
export function bytesOf(source: Source): Buffer {
  const bytes = toUtf8(unpack(source));
  const hasBareReturns = bytes.includes('\r') && !bytes.includes('\n');
  if (!hasBareReturns && !bytes.includes(ESCAPE) && !bytes.includes(NO_BREAK_SPACE)) return bytes;
  // Text copied from a terminal or a web page brings colour codes and no-break spaces with it.
  const text = bytes
    .toString()
    .replaceAll(NO_BREAK_SPACE, ' ')
    .replace(new RegExp(`${ESCAPE}\\[[\\d;]*[mK]`, 'g'), '');
  return Buffer.from(hasBareReturns ? text.replaceAll('\r', '\n') : text);
}

export function textOf(source: Source): string {
  return bytesOf(source).toString();
}

/** The lines that hold something, trimmed, each with its place. */
export function linesOf(source: Source): Line[] {
  return textOf(source)
    .split('\n')
    .map((text, index) => ({ text: text.trim(), file: source.name, line: index + 1 }))
    .filter(({ text }) => text !== '');
}

export function unpack({ name, stored }: Source): Buffer {
  if (stored[0] !== 0x1f || stored[1] !== 0x8b) return stored;
  try {
    // The last four bytes state the size, and one chunk of that size saves joining many.
    const chunkSize = Math.min(2 ** 26, stored.readUInt32LE(Math.max(0, stored.length - 4)) + 64);
    return gunzipSync(stored, { maxOutputLength: limits.bytes, chunkSize });
  } catch (error) {
    throw new InputError(`cannot decompress: ${reasonOf(error)}`, { file: name, hint: 'Copy the file again.' });
  }
}

function toUtf8(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const encoding = detectEncoding(bytes);
  return encoding === 'utf-8' ? bytes : Buffer.from(new TextDecoder(encoding).decode(bytes));
}

function detectEncoding(bytes: Buffer): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0 && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0 && third === 0)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'latin1';
}

function unreadable(path: string, error: unknown): InputError {
  return new InputError(`cannot read: ${reasonOf(error)}`, { file: path });
}
