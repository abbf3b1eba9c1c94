import type { RunRequest } from '../../launch/request.js';
import type { Framework } from './framework.js';
import { mpi } from './mpi.js';

/** The first that recognises a command line has it. Any other program is taken to be MPI's. */
const FRAMEWORKS: Framework[] = [mpi];

export function frameworkOf(request: RunRequest): Framework {
  return FRAMEWORKS.find(({ recognises }) => recognises(request)) ?? mpi;
}
