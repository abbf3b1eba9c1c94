import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, reasonOf, SplaceError } from '../../input/errors.js';
import { PROFILE_ENDING, type Profile } from '../../pattern/profile/profile.js';
import { loadProfile } from '../../pattern/profile/read.js';
import { ProfileStore } from '../../runtime/profile-store.js';
import { sum } from '../../support/arrays.js';
import { draftPath, writeAtomically } from '../../support/atomic-write.js';
import type { Job } from '../job.js';

/** Where a run's profile goes, and what becomes of it. */
export interface Recording {
  path: string;
  finish(exitCode: number): void;
}

/** Refuses a folder for `--record` that cannot be written to, before anything is allocated. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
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
    finish(exitCode) {
      if (!existsSync(path)) return;
      try {
        const profile = loadProfile(path);
        const calls = callsIn(profile);
        if (calls === 0) job.notices.inform('no traffic was recorded');
        if (folder) job.notices.inform(`recorded ${calls} messages and collective calls in ${path}`);
        if (stored && calls > 0) keep(job, path, stored, exitCode);
      } catch (error) {
        if (!(error instanceof SplaceError)) throw error;
        job.notices.inform(error.message);
      } finally {
        if (!folder) rmSync(path, { force: true });
      }
    },
  };
}

function keep({ notices }: Job, path: string, stored: string, exitCode: number): void {
  if (exitCode !== 0) {
    notices.inform('the job failed, so its profile is not kept');
    return;
  }
  writeAtomically(stored, readFileSync(path));
  notices.inform(`kept profile ${basename(stored, PROFILE_ENDING)}; the next run will be placed by it`);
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
