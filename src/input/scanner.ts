import { excerpt, InputError } from '../support/errors.js';

const NEWLINE = 10;
const SPACE = 32;
const ZERO = 48;
const EXACT_DIGITS = 15;
const LONGEST_TEXT = 2 ** 20;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)([eEdD][-+]?\d+)?$/;

/** Reads numbers from lines of bytes without making strings, for files with millions of lines. */
export class Scanner {
  position = 0;
  line = 1;

  constructor(
    readonly bytes: Buffer,
    readonly file: string,
  ) {}

  get done(): boolean {
    return this.position >= this.bytes.length;
  }

  /** Skips blanks and returns the next byte; the end of the file reads as the end of a line. */
  peek(): number {
    const { bytes } = this;
    let { position } = this;
    while (position < bytes.length && bytes[position] <= SPACE && bytes[position] !== NEWLINE) position++;
    this.position = position;
    return position < bytes.length ? bytes[position] : NEWLINE;
  }

  /** Whether only blanks or a comment are left on this line. */
  atLineEnd(): boolean {
    const next = this.peek();
    return next === NEWLINE || isCommentMark(next);
  }

  nextLine(): void {
    const end = this.bytes[this.position] === NEWLINE ? this.position : this.bytes.indexOf(NEWLINE, this.position);
    this.position = end < 0 ? this.bytes.length : end + 1;
    this.line++;
  }

  /** Moves to the next line, refusing to leave anything unread on this one. */
  finishLine(): void {
    if (!this.atLineEnd()) throw this.error(`expected the end of the line, found ${excerpt(this.restOfLine())}`);
    this.nextLine();
  }

  skipComments(): void {
    while (isCommentMark(this.peek())) this.nextLine();
  }

  skipEmptyLines(): void {
    while (!this.done && this.atLineEnd()) this.nextLine();
  }

  restOfLine(): string {
    const end = this.bytes.indexOf(NEWLINE, this.position);
    return this.textOf(this.position, end < 0 ? this.bytes.length : end).trim();
  }

  word(): string {
    this.peek();
    const { bytes, position: start } = this;
    while (this.position < bytes.length && bytes[this.position] > SPACE) this.position++;
    return this.textOf(start, this.position);
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    const word = this.word();
    const choice = choices.find((known) => known === word);
    if (choice !== undefined) return choice;
    throw this.error(
      `expected one of ${choices.join(', ')}, found ${word === '' ? 'the end of the line' : excerpt(word)}`,
    );
  }

  number(what: string): number {
    this.peek();
    const { bytes, position: start } = this;
    let end = start;
    let value = 0;
    for (; end < bytes.length; end++) {
      const digit = bytes[end] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (end === start || end - start > EXACT_DIGITS || (end < bytes.length && bytes[end] > SPACE)) {
      return this.decimal(what);
    }
    this.position = end;
    return value;
  }

  integer(what: string, lowest: number, highest: number): number {
    const value = this.number(what);
    if (value >= lowest && value <= highest && Number.isInteger(value)) return value;
    throw this.error(`expected ${what} from ${lowest} to ${highest}, found ${value}`);
  }

  error(cause: string, hint?: string): InputError {
    return new InputError(cause, { file: this.file, line: this.line, hint });
  }

  private textOf(start: number, end: number): string {
    if (end - start > LONGEST_TEXT) throw this.error(`expected a line or word of at most ${LONGEST_TEXT} characters`);
    return this.bytes.toString('utf8', start, end);
  }

  private decimal(what: string): number {
    const word = this.word();
    const value = parseDecimal(word);
    if (value !== undefined) return value;
    throw this.error(`expected ${what}, found ${word === '' ? 'the end of the line' : excerpt(word)}`);
  }
}

/** A finite number as C or Fortran would print it. */
export function parseDecimal(word: string): number | undefined {
  const value = DECIMAL.test(word) ? Number(word.replace(/d/i, 'e')) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

function isCommentMark(byte: number): boolean {
  return byte === 37 || byte === 35;
}
