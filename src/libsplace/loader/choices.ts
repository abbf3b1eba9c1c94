// Builds libsplace for each MPI that a wrapper may start.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { MPI_NAMES, type MpiLibrary } from '../../mpi/library.js';
import { SplaceError } from '../../support/errors.js';
import { attempt } from '../../support/fact.js';
import { findRuntime } from '../build/compile.js';
import { compilersFor, type FindOptions, findOrBuild, programsBeside } from '../compilers.js';
import { linkedBy } from './linked-by.js';

export interface LoaderChoice {
  /** The real path of an MPI library. */
  library: string;
  /** Unset if none could be built. */
  libsplace?: string;
}

interface Choices {
  choices: LoaderChoice[];
  /** Why compilers were of no use. */
  refusals: string[];
}

const ANY_NAME = MPI_NAMES.filter((name) => name !== 'none');

/** For every MPI of this name that has a compiler on the path. */
export async function choicesFromCompilers(name: MpiLibrary['name'], options: FindOptions): Promise<Choices> {
  const built = new Map<string, string | undefined>();
  const refusals: string[] = [];
  for (const mpicc of compilersFor(name === 'unknown' ? ANY_NAME : [name], undefined, options)) {
    const { reason } = await attempt(async () => {
      const { name: found, library } = await linkedBy(mpicc, options);
      if (name !== 'unknown' && found !== name) throw new SplaceError(`${mpicc} links with ${library}`);
      if (built.get(library)) return;
      // It stays so if the build fails.
      built.set(library, undefined);
      built.set(library, await findOrBuild(library, found, { ...options, mpicc }));
    });
    if (reason) refusals.push(reason);
  }
  return { choices: [...built].map(([library, libsplace]) => ({ library, libsplace })), refusals };
}

/** For these libraries, which may be ones that only the wrapper puts on the path, or that only the nodes have. */
export async function choicesFromLibraries(libraries: string[], options: FindOptions): Promise<Choices> {
  const [choices, refusals]: [LoaderChoice[], string[]] = [[], []];
  for (const library of libraries) {
    const libsplace = existsSync(library)
      ? (findRuntime(library, options) ?? (await buildFor(library, options, refusals)))
      : undefined;
    choices.push({ library, libsplace });
  }
  return { choices, refusals };
}

async function buildFor(library: string, options: FindOptions, refusals: string[]): Promise<string | undefined> {
  for (const mpicc of compilersFor(ANY_NAME, library, options)) {
    const isOwn = options.mpicc !== undefined || dirname(mpicc) === programsBeside(library);
    for (const env of isOwn ? environmentsOf(library, options) : [options.env]) {
      const { value, reason } = await attempt(async () => {
        const linked = await linkedBy(mpicc, { ...options, env });
        if (linked.library !== realpathSync(library)) return undefined;
        return findOrBuild(library, linked.name, { ...options, env, mpicc });
      });
      if (value) return value;
      const refusal = reason ?? `${mpicc} links with another MPI`;
      if (!refusals.includes(refusal)) refusals.push(refusal);
    }
  }
  return undefined;
}

/** What loading its module would set. The C compiler that its mpicc names may be missing, as conda's often is. */
function environmentsOf(library: string, { env, cc = 'cc' }: FindOptions): NodeJS.ProcessEnv[] {
  const ahead = (name: string, folder: string): string => [folder, env[name] || []].flat().join(delimiter);
  const loaded = {
    ...env,
    PATH: ahead('PATH', programsBeside(library)),
    LD_LIBRARY_PATH: ahead('LD_LIBRARY_PATH', dirname(library)),
  };
  return [loaded, { ...loaded, MPICH_CC: cc, OMPI_CC: cc }];
}
