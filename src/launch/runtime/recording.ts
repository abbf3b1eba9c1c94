import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ProfileStore } from '../../libsplace/files/profile-store.js';
import { companionOf, PROFILE_ENDING, type Profile } from '../../pattern/profile/profile.js';
import { loadProfile } from '../../pattern/profile/read.js';
import { formatPlan, type Plan } from '../../plan/plan.js';
import { sum } from '../../support/arrays.js';
import { writeAtomically } from '../../support/atomic-write.js';
import { discard, draftPath, sweep } from '../../support/drafts.js';
import { InputError, reasonOf, SplaceError } from '../../support/errors.js';
import { makeFolders } from '../../support/make-folders.js';
import type { Job } from '../job.js';

/** Where a run's profile goes, and what becomes of it. */
export interface Recording {
  path: string;
  finish(exitCode: number, run: FinishedRun): void;
}

interface FinishedRun {
  /** The file that libsplace wrote. */
  summary: string;
  plan?: Plan;
}

/** Refuses a folder for `--record` that cannot be written to, before anything is allocated. */
export function prepareFolder(folder: string): void {
  try {
    makeFolders(folder);
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot record there: ${reasonOf(error)}`, { file: folder });
  }
}

export function arrangeRecording(job: Job): Recording | undefined {
  const { record: folder, learning } = job.runtime;
  const stored = learning?.wanted && new ProfileStore(job.cache).reserve(learning.wanted);
  if (stored)
    job.notices.inform('this program has no profile for these arguments and ranks yet, so this run is recorded');
  // With nobody left to judge the run, its profile goes straight into the store.
  const path = folder
    ? join(resolve(folder), nameFor(job))
    : stored && (job.handsBack || job.dryRun ? stored : draftPath(stored));
  if (!path) return undefined;
  return {
    path,
    finish(exitCode, run) {
      // Rank 0 leaves these if it is killed while it writes.
      sweep(dirname(path), (name) => name.startsWith(basename(path, PROFILE_ENDING)) && name.endsWith('.part'));
      if (!existsSync(path)) return;
      try {
        const profile = loadProfile(path);
        const calls = callsIn(profile);
        if (calls === 0) job.notices.inform('no traffic was recorded');
        if (folder) job.notices.inform(`recorded ${calls} messages and collective calls in ${path}`);
        if (stored && calls > 0) keep(job, path, stored, exitCode);
        if (folder) keepForReport(path, run);
      } catch (error) {
        if (!(error instanceof SplaceError)) throw error;
        job.notices.inform(error.message);
      } finally {
        if (!folder) discard(path);
      }
    },
  };
}

function keep({ notices }: Job, path: string, stored: string, exitCode: number): void {
  if (exitCode !== 0) {
    notices.inform('the job failed, so its profile is not kept');
    return;
  }
  writeAtomically(stored, readFileSync(path), 0o600);
  notices.inform(`kept profile ${basename(stored, PROFILE_ENDING)}; the next run will be placed by it`);
}

function keepForReport(profile: string, { summary, plan }: FinishedRun): void {
  if (existsSync(summary)) writeAtomically(companionOf(profile, 'summary'), readFileSync(summary));
  if (plan) writeAtomically(companionOf(profile, 'plan'), formatPlan(plan));
}

function callsIn({ totals, collectives }: Profile): number {
  return sum([...Object.values(totals).map(({ messages }) => messages), ...collectives.map(({ calls }) => calls)]);
}

/** Later runs sort later, and none overwrites another. */
function nameFor({ line }: Job): string {
  const time = new Date().toISOString().replace(/[-:.]/g, '');
  const program = basename(line.command[0])
    .replace(/[^\w.-]/g, '_')
    .slice(0, 60);
  return `${time}-${program}-${randomBytes(2).toString('hex')}${PROFILE_ENDING}`;
}
