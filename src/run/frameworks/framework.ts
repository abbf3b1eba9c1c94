import type { RunRequest } from '../../launch/request.js';
import type { MpiLibrary } from '../../mpi/library.js';
import type { CollectiveName } from '../../schedule/names.js';

/** How a kind of program gets its ranks. It is independent of the launcher that starts the tasks. */
export interface Framework {
  recognises(request: RunRequest): boolean;
  /** The MPI through which the ranks find one another, if they do. */
  mpiOf(request: RunRequest): Promise<MpiLibrary>;
  /** The collectives for which schedules could be of use. */
  collectivesOf(request: RunRequest): Promise<CollectiveName[]>;
  /** Whether it makes persistent neighbourhood calls, which alone can be one-sided. */
  isPersistent(request: RunRequest): Promise<boolean>;
}
