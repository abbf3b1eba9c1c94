import type { MpiLibrary } from '../mpi/library.js';
import { attempt, type Fact } from '../support/fact.js';
import type { FindOptions } from './compilers.js';

/**
 * The path of what to preload under a program of this MPI: libsplace, or where a wrapper hides the MPI, the loader that
 * picks one in each process. They are built if need be.
 */
export async function findLibsplace(mpi: MpiLibrary, options: FindOptions): Promise<Fact<string>> {
  if (mpi.isStatic) return { reason: 'libsplace cannot be preloaded in a program that is linked statically' };
  if (mpi.name === 'none') return { reason: 'the program is not known to use MPI' };
  const found = await attempt(async () =>
    mpi.path
      ? (await import('./compilers.js')).findOrBuild(mpi.path, mpi.name, options)
      : (await import('./loader/find.js')).findLoader(mpi.name, options),
  );
  // The dynamic linker splits its lists at these, and expands dollars.
  return /[:;$]/.test(found.value ?? '')
    ? { reason: `the loader cannot take the path ${found.value}, so set SPLACE_CACHE_DIR to a plainer one` }
    : found;
}
