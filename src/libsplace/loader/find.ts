import type { MpiLibrary } from '../../mpi/library.js';
import { librariesOfArguments, mayReachMpi } from '../../mpi/wrapped.js';
import { SplaceError } from '../../support/errors.js';
import { type FindOptions, noCompilerFor } from '../compilers.js';
import { buildLoader } from './build.js';
import { choicesFromCompilers, choicesFromLibraries } from './choices.js';
import { MetLibraries } from './met-libraries.js';

/** The path of a loader that has a libsplace for each MPI that the wrapper may start. `name` is the setting's, if any. */
export async function findLoader(name: MpiLibrary['name'], options: FindOptions): Promise<string> {
  const { command = [], env, cache, mpicc, records } = options;
  const isTold = name !== 'unknown' || mpicc !== undefined;
  if (!isTold && !(await mayReachMpi(command[0], env)))
    throw new SplaceError('the program links no MPI, and neither loads nor starts anything that could');
  const met = new MetLibraries(cache);
  // A build takes seconds, so a program among the arguments spares those for the machine's other MPIs.
  const named = await librariesOfArguments(command, env);
  const expected =
    named.length > 0 ? await choicesFromLibraries(named, options) : await choicesFromCompilers(name, options);
  const others = met.paths().filter((path) => !expected.choices.some(({ library }) => library === path));
  const choices = [...expected.choices, ...(await choicesFromLibraries(others, options)).choices];
  const served = choices.filter(({ libsplace }) => libsplace).map(({ library }) => library);
  met.keep(served);
  if (served.length === 0 && (isTold || !records))
    throw noCompilerFor(name === 'unknown' ? "the program's MPI" : name, expected.refusals);
  return buildLoader(choices, met.open(), isTold, options);
}
