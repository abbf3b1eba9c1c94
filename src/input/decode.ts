import { isUtf8 } from 'node:buffer';
import { InputError } from '../support/errors.js';
import { checkLimit } from './limits.js';

const [NEWLINE, RETURN, END_OF_FILE] = [10, 13, 26];
const ESCAPE = '\x1b';
const BELL = '\x07';
const TERMINAL_CODE = new RegExp(String.raw`${ESCAPE}(\[[\d;?]*[A-Za-z]|\(B|\][^${BELL}${ESCAPE}\n]*${BELL})`, 'g');
/** Text copied from a terminal or a web page brings these with it, and joined files bring byte-order marks. */
const STRAYS = [ESCAPE, '\u00a0', '\u200b', '\ufeff'];
const PACKINGS = Object.entries({ xz: '\xfd7zXZ', bzip2: 'BZh91AY', zstd: '\x28\xb5\x2f\xfd', zip: 'PK\x03\x04' });

/** Text in any usual encoding as UTF-8, with LF or CRLF line ends and nothing invisible in it. */
export function decode(stored: Buffer): Buffer {
  refuseOtherPacking(stored);
  const bytes = toUtf8(stored);
  if (bytes.includes(0)) {
    const hint = 'Save it as UTF-8. Zeros within text are what a crash or a failed copy leaves.';
    throw new InputError(`this is not text, or it is damaged: byte ${bytes.indexOf(0)} is zero`, { hint });
  }
  if (!hasBareReturn(bytes) && !STRAYS.some((stray) => bytes.includes(stray))) return bytes;
  checkLimit('bytes of text', bytes.length);
  const text = bytes.toString().replace(TERMINAL_CODE, '').replaceAll('\u00a0', ' ');
  return Buffer.from(text.replace(/[\u200b\ufeff]/g, '').replace(/\r\r\n|\r\n?/g, '\n'));
}

function refuseOtherPacking(bytes: Buffer): void {
  const [packing] = PACKINGS.find(([, mark]) => bytes.toString('latin1', 0, mark.length) === mark) ?? [];
  if (packing === undefined) return;
  const hint = 'Unpack it, or use gzip. Save a spreadsheet as CSV.';
  throw new InputError(`this is a ${packing} file, which splace does not open`, { hint });
}

function toUtf8(bytes: Buffer): Buffer {
  const encoding = detectEncoding(bytes);
  if (encoding !== 'utf-8') checkLimit('bytes of text', bytes.length);
  const utf8 = encoding === 'utf-8' ? bytes : Buffer.from(new TextDecoder(encoding).decode(bytes));
  const hasMark = utf8[0] === 0xef && utf8[1] === 0xbb && utf8[2] === 0xbf;
  return utf8.subarray(hasMark ? 3 : 0, utf8.at(-1) === END_OF_FILE ? -1 : undefined);
}

function detectEncoding(bytes: Buffer): string {
  const [first, second, third, fourth] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0 && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0 && third === 0)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'latin1';
}

function hasBareReturn(bytes: Buffer): boolean {
  const first = bytes.indexOf(RETURN);
  if (first < 0) return false;
  for (let at = first; at < bytes.length; at++) if (bytes[at] === RETURN && bytes[at + 1] !== NEWLINE) return true;
  return false;
}
