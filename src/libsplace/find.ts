import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { MpiLibrary } from '../mpi/library.js';
import { SplaceError } from '../support/errors.js';
import { attempt, type Fact } from '../support/fact.js';
import { findProgram } from '../support/find-program.js';
import type { Notices } from '../support/notices.js';
import type { BuildOptions } from './build/compile.js';

export interface FindOptions extends BuildOptions {
  mpicc?: string;
  notices: Notices;
}

/** The path of a libsplace that can be preloaded under a program of this MPI. It is built if need be. */
export async function findLibsplace(mpi: MpiLibrary, options: FindOptions): Promise<Fact<string>> {
  if (mpi.isStatic) return { reason: 'libsplace cannot be preloaded in a program that is linked statically' };
  if (mpi.name === 'none') return { reason: 'the program is not known to use MPI' };
  if (mpi.name === 'unknown' && !mpi.path && !options.mpicc)
    return { reason: "the program's MPI is not known, so name it in SPLACE_MPI" };
  const found = await attempt(() => findOrBuild(mpi, options));
  // The loader splits its lists at these, and expands dollars.
  return /[:;$]/.test(found.value ?? '')
    ? { reason: `the loader cannot take the path ${found.value}, so set SPLACE_CACHE_DIR to a plainer one` }
    : found;
}

async function findOrBuild(wanted: MpiLibrary, options: FindOptions): Promise<string> {
  const { buildRuntime, findRuntime, probeCompiler } = await import('./build/compile.js');
  const cached = wanted.path && findRuntime(wanted.path, options);
  if (cached) return cached;
  const refusals: string[] = [];
  for (const mpicc of compilersFor(wanted, options)) {
    const { value: found, reason } = await attempt(() => probeCompiler(mpicc, options.env));
    if (found?.path && isWanted(found.name, found.path, wanted)) {
      if (!findRuntime(found.path, options)) options.notices.inform(`building libsplace with ${mpicc}`);
      return buildRuntime(mpicc, found, options);
    }
    refusals.push(reason ?? `${mpicc} links with ${found.path ?? 'no shared MPI library'}`);
  }
  const why = refusals.length > 0 ? ` (${refusals.join('; ')})` : '';
  throw new SplaceError(
    `no mpicc is known that builds for ${wanted.path ?? wanted.name}${why}, so name one in SPLACE_MPICC`,
  );
}

/** A second MPI in the process would crash it. */
function isWanted(name: MpiLibrary['name'], path: string, wanted: MpiLibrary): boolean {
  if (wanted.path) return realpathSync(path) === realpathSync(wanted.path);
  return wanted.name === 'unknown' || name === wanted.name;
}

function compilersFor({ name, path }: MpiLibrary, { mpicc, env }: FindOptions): string[] {
  // One that the user named is tried even if it is missing, so that they are told.
  if (mpicc) return [findProgram(mpicc, env) ?? mpicc];
  const beside = path ? [join(dirname(realpathSync(path)), '../bin/mpicc')] : [];
  // Debian installs both kinds side by side.
  return [...beside, `mpicc.${name}`, 'mpicc', 'mpiicc'].flatMap((candidate) => findProgram(candidate, env) ?? []);
}
