import { SplaceError } from './errors.js';

/** Where code that carries on regardless says what the user should know. */
export interface Notices {
  /** Something worth one line. */
  inform(message: string): void;
  /** Site knowledge is missing and the ambition drops to `fallback`. An error under `--strict`. */
  degrade(cause: string, fallback: string): void;
}

export function createNotices(print: (message: string) => void, strict = false): Notices {
  return {
    inform: print,
    degrade(cause, fallback) {
      if (strict) throw new SplaceError(cause, { hint: `Without --strict, ${fallback}.` });
      print(`${cause}; ${fallback}`);
    },
  };
}

export const silence: Notices = createNotices(() => {});
