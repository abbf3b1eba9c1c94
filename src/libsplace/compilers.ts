// Finds the compiler that belongs to an MPI library, and has it build libsplace.
import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { MpiLibrary } from '../mpi/library.js';
import { SplaceError } from '../support/errors.js';
import { attempt } from '../support/fact.js';
import { findProgram } from '../support/find-program.js';
import type { Notices } from '../support/notices.js';
import { type BuildOptions, buildRuntime, findRuntime, probeCompiler } from './build/compile.js';

export interface FindOptions extends BuildOptions {
  cc?: string;
  mpicc?: string;
  notices: Notices;
  /** The program and its arguments. Behind a wrapper they may tell which MPI is worth a build. */
  command?: string[];
  /** The run is to be recorded, so it is worth learning its MPI even if nothing can be built yet. */
  records?: boolean;
}

/** The path of the libsplace for the MPI library at this path. */
export async function findOrBuild(library: string, name: MpiLibrary['name'], options: FindOptions): Promise<string> {
  const cached = findRuntime(library, options);
  if (cached) return cached;
  const refusals: string[] = [];
  for (const mpicc of compilersFor([name], library, options)) {
    const { value: found, reason } = await attempt(() => probeCompiler(mpicc, options.env));
    // A second MPI in the process would crash it.
    if (found?.path && realpathSync(found.path) === realpathSync(library)) {
      options.notices.inform(`building libsplace with ${mpicc}`);
      return buildRuntime(mpicc, found, options);
    }
    refusals.push(reason ?? `${mpicc} links with ${found.path ?? 'no shared MPI library'}`);
  }
  throw noCompilerFor(library, refusals);
}

export function noCompilerFor(mpi: string, refusals: string[]): SplaceError {
  const why = refusals.length > 0 ? ` (${refusals.join('; ')})` : '';
  return new SplaceError(`no mpicc is known that builds for ${mpi}${why}, so name one in SPLACE_MPICC`);
}

/** The compilers that may belong to an MPI of one of these names, or to this library. */
export function compilersFor(names: string[], library: string | undefined, { mpicc, env }: FindOptions): string[] {
  // One that the user named is tried even if it is missing, so that they are told.
  if (mpicc) return [findProgram(mpicc, env) ?? mpicc];
  const beside = library ? [join(programsBeside(library), 'mpicc')] : [];
  // Debian installs both kinds side by side.
  const candidates = [...beside, ...names.map((name) => `mpicc.${name}`), 'mpicc', 'mpiicc'];
  return candidates.flatMap((candidate) => findProgram(candidate, env) ?? []);
}

export function programsBeside(library: string): string {
  return join(dirname(realpathSync(library)), '../bin');
}
