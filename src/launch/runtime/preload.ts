import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ProfileStore } from '../../libsplace/files/profile-store.js';
import { encodeRuntimePlan } from '../../libsplace/files/runtime-plan.js';
import { describeRun, readSummary } from '../../libsplace/files/summary.js';
import { companionOf } from '../../pattern/profile/profile.js';
import { hashOf } from '../../support/cache.js';
import { discard, draftPath } from '../../support/drafts.js';
import { SplaceError } from '../../support/errors.js';
import { findProgram } from '../../support/find-program.js';
import { warning } from '../../support/warnings.js';
import type { AppliedPlan } from '../applied-plan.js';
import type { Job } from '../job.js';
import { locateProgram } from '../mpi-library.js';
import type { RuntimeSource } from './library.js';
import { arrangeRecording } from './recording.js';

/** What each rank runs, and what is left to do when the job has ended. */
export interface RankCommand {
  command: string[];
  afterwards?(exitCode: number): void;
}

/** Puts libsplace under the program, and under nothing else, if the job needs it. */
export async function preload(job: Job, runtime: RuntimeSource, applied?: AppliedPlan): Promise<RankCommand> {
  const { record, learning, reorder } = job.runtime;
  const needs = [
    (record || learning?.wanted) && 'recorded',
    reorder && 'reordered',
    job.runtime.packs && 'packed',
    applied?.plays && 'renumbered',
    applied?.plan.schedules && 'scheduled',
  ].filter(Boolean);
  if (needs.length === 0) return { command: job.line.command };
  try {
    const library = await runtime();
    if (library.path === undefined) throw new SplaceError(library.problem);
    return withLibrary(job, library.path, applied);
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    job.notices.warn(warning('no-libsplace', { reason: error.message, wanted: needs.join(' or ') }));
    return { command: job.line.command };
  }
}

function withLibrary(job: Job, library: string, applied?: AppliedPlan): RankCommand {
  const { cache, runtime, notices } = job;
  const loading = loaderVariables(library, job.env);
  const [store, known] = [new ProfileStore(cache), runtime.learning?.known];
  const plan =
    applied &&
    encodeRuntimePlan(applied.plan, {
      plays: applied.plays,
      nonblocking: runtime.nonblocking,
      verdicts: known && store.verdicts(known),
    });
  const summary = job.handsBack || job.dryRun ? undefined : draftPath(join(cache.open('runs'), 'summary'));
  const recording = arrangeRecording(job);
  // Those without a value are set too, so that none is inherited from a use by hand.
  const variables = {
    ...loading,
    SPLACE_RUNTIME_PLAN: plan && cache.store('runtime-plans', hashOf(plan), plan),
    SPLACE_REORDER: runtime.reorder ? '1' : '0',
    SPLACE_PROFILE: recording?.path,
    SPLACE_RECORD_SECTION: runtime.section,
    SPLACE_TRACE: runtime.traces && recording ? companionOf(recording.path, 'trace') : undefined,
    SPLACE_PACK: runtime.packs ? '1' : undefined,
    SPLACE_SUMMARY: summary,
  };
  const settings = Object.entries(variables).flatMap(([name, value = '']) =>
    value || job.env[name] ? `${name}=${value}` : [],
  );
  return {
    command: ['env', ...settings, ...commandForEnv(job)],
    afterwards(exitCode) {
      if (summary === undefined) return;
      const told = readSummary(summary);
      // An empty summary met a full disk, which libsplace has said itself.
      if (statSync(summary, { throwIfNoEntry: false })?.size !== 0)
        for (const line of describeRun(told)) notices.inform(line);
      if (known && told.verdicts.length > 0) remember(job, () => store.addVerdicts(known, told.verdicts));
      recording?.finish(exitCode, { summary, plan: applied?.plan });
      discard(summary);
    },
  };
}

/** The loader splits LD_PRELOAD at blanks and colons, and its search path only at colons. */
function loaderVariables(library: string, env: NodeJS.ProcessEnv): Record<string, string> {
  if (/[:;$]/.test(library))
    throw new SplaceError(`the loader cannot take the path ${library}, so set SPLACE_CACHE_DIR to a plainer one`);
  const ahead = (name: string, first: string): Record<string, string> => ({
    [name]: env[name] ? `${first}:${env[name]}` : first,
  });
  if (!library.includes(' ')) return ahead('LD_PRELOAD', library);
  return { ...ahead('LD_PRELOAD', basename(library)), ...ahead('LD_LIBRARY_PATH', dirname(library)) };
}

/** Unlike srun, env does not look in the working folder, and takes a name with `=` for a variable. */
function commandForEnv(job: Job): string[] {
  const [name, ...words] = job.line.command;
  const program = name.includes('/') || findProgram(name, job.env) ? name : (locateProgram(job) ?? name);
  return [...(program.includes('=') ? ['sh', '-c', 'exec "$0" "$@"'] : []), program, ...words];
}

/** The job has ended, so a cache that cannot be written must not change its exit code. */
function remember({ notices }: Job, write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof SplaceError)) throw error;
    notices.inform(error.message);
  }
}
