import { findProgram } from '../support/find-program.js';
import { warning } from '../support/warnings.js';
import type { LauncherName } from './choices.js';
import type { Job, Launcher, Program } from './job.js';
import { launchLocally } from './local.js';
import { launchWithMpiexec } from './mpiexec.js';
import { runInForeground } from './process/foreground.js';
import { launchWithSrun } from './srun.js';
import { plainStep } from './srun-command.js';
import { choosePmi } from './srun-pmi.js';

const LAUNCHERS: Record<LauncherName, Launcher> = {
  srun: launchWithSrun,
  mpiexec: launchWithMpiexec,
  local: launchLocally,
};

/** Runs a job and returns its exit code. */
export function launch(job: Job, name?: LauncherName): Promise<number> {
  if (name !== undefined || findProgram('srun', job.env)) return LAUNCHERS[name ?? 'srun'](job);
  const fallback = findProgram(job.tools.mpiexec ?? 'mpiexec', job.env) ? 'mpiexec' : 'local';
  job.notices.warn(warning('no-srun', { launcher: fallback }));
  return LAUNCHERS[fallback](job);
}

/** Runs a line as srun would, apart from picking the plugin that its MPI needs. */
export async function launchUnplaced(program: Program): Promise<number> {
  const { processes } = plainStep(program, program.line.options, (await choosePmi(program)).words);
  return (await runInForeground(processes, program.env)).exitCode;
}
