import { setImmediate } from 'node:timers/promises';
import { codeOfSignal, ExitStatus } from './exit-status.js';

/** srun passes these on to a running job, and gives up one that has not started. */
export const JOB_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2', 'SIGALRM'] as const;

/** Turns the signals that would end this process at once into an abort, so that it can clean up first. */
export class Interruption {
  private readonly controller = new AbortController();
  private readonly abort = (signal: NodeJS.Signals): void =>
    this.controller.abort(new ExitStatus(codeOfSignal(signal)));

  constructor() {
    for (const signal of JOB_SIGNALS) process.on(signal, this.abort);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Stops listening, and throws if a signal came. */
  async end(): Promise<void> {
    // A signal that came during synchronous work is delivered only on a later turn of the event loop.
    await setImmediate();
    await setImmediate();
    for (const signal of JOB_SIGNALS) process.off(signal, this.abort);
    this.signal.throwIfAborted();
  }
}
