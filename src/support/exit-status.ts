import { constants } from 'node:os';

/** Ends the command with this code and no message, because the cause is a signal or has been printed by another program. */
export class ExitStatus extends Error {
  constructor(readonly exitCode: number) {
    super(`exit status ${exitCode}`);
  }
}

/** The code that a shell reports for a process that died of this signal. */
export function codeOfSignal(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}
