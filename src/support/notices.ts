import { SplaceError } from './errors.js';
import type { Warning } from './warnings.js';

/** Where code that carries on regardless says what the user should know. */
export interface Notices {
  /** Something worth one line. */
  inform(message: string): void;
  /** Where something comes from, though nothing is amiss. Unset, `inform` says it. */
  state?(message: string): void;
  /** Something is missing, and splace does less. An error under `--strict`. */
  warn(warning: Warning): void;
}

/** The same, as programs that use the library give it. */
export interface Listener extends Pick<Notices, 'inform'> {
  degrade(cause: string, effect: string): void;
}

export function createNotices(print: (message: string) => void, strict = false): Notices {
  return {
    inform: print,
    warn({ cause, effect }) {
      if (strict) throw new SplaceError(cause, { hint: `Without --strict, ${effect}.` });
      print(`${cause}; ${effect}`);
    },
  };
}

export function noticesFor(listener: Listener | Notices): Notices {
  if ('warn' in listener) return listener;
  return {
    inform: (message) => listener.inform(message),
    warn: ({ cause, effect }) => listener.degrade(cause, effect),
  };
}

export function state(notices: Notices, message: string): void {
  if (notices.state) notices.state(message);
  else notices.inform(message);
}

export const silence: Notices = createNotices(() => {});
