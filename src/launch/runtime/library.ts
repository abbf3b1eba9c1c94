import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hasOption } from '../../slurm/command-line.js';
import { SplaceError } from '../../support/errors.js';
import { findProgram } from '../../support/find-program.js';
import type { Built, Job } from '../job.js';
import { type MpiLibrary, usesContainer } from '../mpi-library.js';

/** Gives libsplace for the job's MPI, or why it cannot be preloaded. It is built only if it is asked for. */
export type RuntimeSource = () => Promise<Built>;

/** `problem` is a reason that the launcher already knows of. */
export function runtimeFor(job: Job, library: MpiLibrary, problem?: string): RuntimeSource {
  let built: Promise<Built> | undefined;
  return () => {
    const obstacle = problem ?? whyNotPreloadable(job, library);
    built ??= obstacle ? Promise.resolve({ problem: obstacle }) : findOrBuild(job, library).catch(explain);
    return built;
  };
}

function whyNotPreloadable(job: Job, { name, path, isStatic }: MpiLibrary): string | undefined {
  if (usesContainer(job)) return 'libsplace is not in the container';
  if (hasOption(job.line.options, 'bcast') || job.env.SLURM_BCAST) return '--bcast cannot send libsplace';
  if (isStatic) return 'libsplace cannot be preloaded in a program that is linked statically';
  if (name === 'none') return 'the program has no MPI';
  if (name === 'unknown' && !path && !job.tools.mpicc)
    return "the program's MPI is not known, so name it in SPLACE_MPI";
  return undefined;
}

async function findOrBuild(job: Job, wanted: MpiLibrary): Promise<Built> {
  const { buildRuntime, findRuntime, probeCompiler } = await import('../../libsplace/build/compile.js');
  const cached = wanted.path && findRuntime(wanted.path, job);
  if (cached) return { path: cached };
  const refusals: string[] = [];
  for (const mpicc of compilersFor(job, wanted)) {
    const found = await probeCompiler(mpicc, job.env).catch(explain);
    if ('problem' in found) {
      refusals.push(found.problem);
    } else if (found.path && isWanted(found.name, found.path, wanted)) {
      if (!findRuntime(found.path, job)) job.notices.inform(`building libsplace with ${mpicc}`);
      return { path: await buildRuntime(mpicc, found, job) };
    } else {
      refusals.push(`${mpicc} links with ${found.path ?? 'no shared MPI library'}`);
    }
  }
  const why = refusals.length > 0 ? ` (${refusals.join('; ')})` : '';
  return {
    problem: `no mpicc is known that builds for ${wanted.path ?? wanted.name}${why}, so name one in SPLACE_MPICC`,
  };
}

/** A second MPI in the process would crash it. */
function isWanted(name: MpiLibrary['name'], path: string, wanted: MpiLibrary): boolean {
  if (wanted.path) return realpathSync(path) === realpathSync(wanted.path);
  return wanted.name === 'unknown' || name === wanted.name;
}

function compilersFor({ tools, env }: Job, { name, path }: MpiLibrary): string[] {
  // One that the user named is tried even if it is missing, so that they are told.
  if (tools.mpicc) return [findProgram(tools.mpicc, env) ?? tools.mpicc];
  const beside = path ? [join(dirname(realpathSync(path)), '../bin/mpicc')] : [];
  // Debian installs both kinds side by side.
  return [...beside, `mpicc.${name}`, 'mpicc', 'mpiicc'].flatMap((candidate) => findProgram(candidate, env) ?? []);
}

function explain(error: unknown): { problem: string } {
  if (error instanceof SplaceError) return { problem: error.message };
  throw error;
}
