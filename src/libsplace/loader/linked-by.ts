import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { MPI_NAMES, type MpiLibrary } from '../../mpi/library.js';
import { hashOf } from '../../support/cache.js';
import { SplaceError } from '../../support/errors.js';
import { type BuildOptions, probeCompiler, stampOf } from '../build/compile.js';

const SHELF = 'mpi-compilers';

export interface LinkedMpi {
  name: MpiLibrary['name'];
  /** Its real path. */
  library: string;
}

/** The MPI that a compiler links. Finding out takes a compilation, which every launch of a wrapper would repeat. */
export async function linkedBy(mpicc: string, { cache, env }: BuildOptions): Promise<LinkedMpi> {
  const key = hashOf(mpicc, existsSync(mpicc) ? stampOf(mpicc) : '', env.LD_LIBRARY_PATH ?? '', env.MPICH_CC ?? '');
  const entry = cache.find(SHELF, key);
  const [knownName, known, stamp] = entry ? readFileSync(entry, 'utf8').split('\0') : [];
  if (known && existsSync(known) && stampOf(known) === stamp)
    return { name: MPI_NAMES.find((name) => name === knownName) ?? 'unknown', library: known };
  const { name, path } = await probeCompiler(mpicc, env);
  if (path === undefined) throw new SplaceError(`${mpicc} links with no shared MPI library`);
  const library = realpathSync(path);
  cache.store(SHELF, key, [name, library, stampOf(library)].join('\0'));
  return { name, library };
}
