import type { Arithmetic } from '../pattern/profile/profile.js';
import type { Task } from './choose/candidates.js';
import type { CollectiveName } from './names.js';

/** A collective that a program is known or taken to call, on one communicator. */
export interface ScheduleJob {
  name: CollectiveName;
  /** Just 0 for a collective that has none. */
  roots: number[];
  /** Receive slots over all ranks, for one root. */
  slots: number;
  serves(algorithm: string): boolean;
  taskFor(root: number): Task;
  /** The library's own call is taken to be one of these, with blocks of this size. */
  usual(blockBytes: number, isRegular: boolean): string[];
  /** By which the runtime knows the communicator. */
  fingerprint: number[];
  /** World ranks; unset for all of them in order. */
  members?: number[];
  /** Whether each rank of a regular call knows the size of all blocks. */
  hasOneSize: boolean;
  /** The size of a usual block. */
  bytes: number;
  /** No pattern names this collective, so its traffic is in none of the plan's figures. */
  isGuess?: boolean;
  /** What a profile saw. */
  calls: Calls[];
  /**
   * Where its ranks are. If `exact` is equal they share nodes and leaves in the same way, and if `rough` is they are as many,
   * on as many nodes. A graph has none, since it is a shape of its own.
   */
  shape?: { exact: string; rough: string };
  /** False where a cheap bound shows that no schedule beats the library. */
  mayGainAt?(blockBytes: number): boolean;
}

/** Calls of about one size, with `bytes` summed over them. */
export interface Calls {
  isRegular: boolean;
  onGpu: boolean;
  /** Of a reduction. */
  arithmetic?: Arithmetic;
  bytes: number;
  calls: number;
}

/** How a job's collective can be done, by us and by the library. */
export type Ways = Pick<ScheduleJob, 'slots' | 'serves' | 'taskFor' | 'usual'>;

/** For a collective that nothing names. */
const GUESSED_BYTES = [8, 2 ** 14, 2 ** 20];

/** A description stands for one call. */
export function callsOf({ calls, bytes, isGuess }: Pick<ScheduleJob, 'calls' | 'bytes' | 'isGuess'>): Calls[] {
  if (calls.length > 0) return calls;
  return (isGuess ? GUESSED_BYTES : [bytes]).map((size) => ({ isRegular: true, onGpu: false, bytes: size, calls: 1 }));
}
