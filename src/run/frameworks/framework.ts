import type { Training } from '../../launch/training.js';
import type { Call } from './calls.js';

export type Reading = Omit<Training, 'framework' | 'pattern'>;

/** How a kind of training program gets its ranks. It is independent of the launcher that starts the tasks. */
export interface Framework {
  /** The index of the word after its name, or -1 if the command is not its own. */
  findIn(call: Call): number;
  /** `call` is unset behind a wrapper, where only `--framework` has named it. */
  read(env: NodeJS.ProcessEnv, call?: Call, start?: number): Reading;
}
