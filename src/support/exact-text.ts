// Arguments and variables are bytes, and Node replaces those that are not UTF-8. Here each such byte becomes a lone
// surrogate instead, as in Python, so that it can be given to the job as it came.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function isText(word: string): boolean {
  return !ESCAPED_BYTE.test(word);
}

export function toBytes(word: string): Buffer {
  const parts = word.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) & 0xff) : Buffer.from(part))),
  );
}

function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}

function readWords(bytes: Buffer): string[] {
  const words = bytes.toString('latin1').split('\0').slice(0, -1);
  return words.map((word) => fromBytes(Buffer.from(word, 'latin1')));
}

/** The variables in a list whose entries each end in a zero byte. */
export function readEnvironment(bytes: Buffer): NodeJS.ProcessEnv {
  return Object.fromEntries(
    readWords(bytes).flatMap((entry) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
      return name === undefined ? [] : [[name, value]];
    }),
  );
}

/** These last words of our command line, as they were given. */
export function exactArguments(argv: string[]): string[] {
  return argv.some(isReplaced) ? readWords(readFileSync('/proc/self/cmdline')).slice(-argv.length) : argv;
}

/** A copy of our environment, as it was given. */
export function exactEnvironment(): NodeJS.ProcessEnv {
  const given = Object.entries(readEnvironment(readFileSync('/proc/self/environ')));
  const kept = Object.entries(process.env).filter(([name]) => !isReplaced(name));
  return Object.fromEntries([...kept, ...given.filter(([name, value]) => !isText(`${name}${value}`))]);
}

function isReplaced(word: string): boolean {
  return word.includes('\ufffd');
}
