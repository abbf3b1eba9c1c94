export interface ErrorDetails {
  file?: string;
  line?: number;
  /** What the user can do about it. */
  hint?: string;
}

/** A failure that is explained to the user in words, never with a stack trace. */
export class SplaceError extends Error {
  readonly exitCode: number = 1;
  readonly file?: string;
  readonly line?: number;
  readonly hint?: string;

  constructor(cause: string, { file, line, hint }: ErrorDetails = {}) {
    super(file === undefined ? cause : `${file}${line === undefined ? '' : `:${line}`}: ${cause}`);
    this.name = new.target.name;
    this.file = file;
    this.line = line;
    this.hint = hint;
  }
}

/** Wrong input or usage. */
export class InputError extends SplaceError {
  override readonly exitCode: number = 2;
}

/** Shows a piece of input inside a message: short, on one line, and without control characters. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 70 ? `${text.slice(0, 67)}...` : text);
}

/** Adds a place to the errors of a parser that sees only a fragment of the input. */
export function at<T>(place: ErrorDetails, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    throw new InputError(error.message, { hint: error.hint, ...place });
  }
}

/** The reason in a system error, without Node's code in front and the call and path behind. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
