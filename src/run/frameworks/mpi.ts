import { locateProgram, usesContainer } from '../../launch/program.js';
import type { RunRequest } from '../../launch/request.js';
import { findMarks, inspectProgram, type MpiLibrary, NAMED, UNKNOWN } from '../../mpi/library.js';
import { COLLECTIVE_NAMES, type CollectiveName, isReduction } from '../../schedule/names.js';

/** Those that a description can name. Only a profile tells of reductions. */
const DESCRIBED = COLLECTIVE_NAMES.filter((name) => !isReduction(name));
/** The names of imports come first in the file. */
const IMPORT_BYTES = 2 ** 24;
const PERSISTENT_MARKS = ['allgather', 'allgatherv', 'alltoall', 'alltoallv', 'alltoallw'].map(
  (name) => `eighbor_${name}_init`,
);

/** Recognises the MPI that a program is linked with. The `mpi` setting names it where that fails. */
export async function recogniseMpi(request: Pick<RunRequest, 'line' | 'env' | 'tools'>): Promise<MpiLibrary> {
  const path = locateProgram(request);
  const found = path === undefined || usesContainer(request) ? UNKNOWN : await inspectProgram(path, request.env);
  return found.name === 'unknown' && request.tools.mpi ? { ...found, ...NAMED[request.tools.mpi] } : found;
}

/** The collectives that the program itself, and not just a library of it, names in C or in Fortran. */
export async function collectivesNamedBy(request: RunRequest): Promise<CollectiveName[]> {
  const path = locateProgram(request);
  const marksOf = (name: string): string[] =>
    name.startsWith('neighbor')
      ? [name.slice(1).replace('-', '_')]
      : [`mpi_${name}`, `MPI_${name[0].toUpperCase()}${name.slice(1)}`];
  const found = path === undefined ? undefined : await findMarks(path, DESCRIBED.flatMap(marksOf), IMPORT_BYTES);
  return DESCRIBED.filter((name) => marksOf(name).some((mark) => found?.has(mark)));
}

/** Whether it makes persistent neighbourhood calls, which alone can be one-sided. */
export async function namesPersistentCall(request: RunRequest): Promise<boolean> {
  const path = locateProgram(request);
  return path !== undefined && (await findMarks(path, PERSISTENT_MARKS, IMPORT_BYTES)).size > 0;
}
