import type { Domains } from '../fabric/domains.js';
import type { ProfileStore } from '../history/profile-store.js';
import type { Launch } from '../launch/launcher.js';
import type { Workspace } from '../launch/request.js';
import type { PatternSource, WorkersPerTask } from '../pattern/pattern.js';
import type { Inputs } from '../plan/inputs.js';
import type { Planner } from '../plan/planner.js';

/** What a run takes from the command that starts it: the user's inputs, and the terminal. */
export interface RunServices extends Workspace {
  profiles: ProfileStore;
  inputs(): Promise<Inputs>;
  /** The NVLink domains, where the settings name them and the job has a use for them. */
  domains(): Promise<Domains | undefined>;
  plan: Planner;
  /** Refuses inputs that are wrong, or wrong for this many ranks. */
  checkInputs(ranks?: number): Promise<void>;
  /** From now on the topology is this partition's. */
  usePartition(partition: string | undefined): void;
  /** From now on this profile stands for `--pattern auto`. */
  adopt(profile: PatternSource | undefined): void;
  /** From now on patterns count the workers of each task, and `usual` stands in where there is none. */
  countWorkers(workers: WorkersPerTask, usual?: string): void;
  /** Called once, when all is decided and nothing has been started. */
  announce(launch: Launch): void;
}
