import { findProgram } from '../support/find-program.js';
import type { LauncherName } from './choices.js';
import type { Job, Launcher } from './job.js';
import { launchLocally } from './local.js';
import { launchWithMpiexec } from './mpiexec.js';
import { launchWithSrun } from './srun.js';

const LAUNCHERS: Record<LauncherName, Launcher> = {
  srun: launchWithSrun,
  mpiexec: launchWithMpiexec,
  local: launchLocally,
};

/** Runs a job and returns its exit code. */
export function launch(job: Job, name?: LauncherName): Promise<number> {
  if (name !== undefined || findProgram('srun', job.env)) return LAUNCHERS[name ?? 'srun'](job);
  const fallback = findProgram(job.tools.mpiexec ?? 'mpiexec', job.env) ? 'mpiexec' : 'local';
  job.notices.degrade('srun is not on PATH', `the ${fallback} launcher starts the job`);
  return LAUNCHERS[fallback](job);
}
