// The folder of --record, in which each run leaves a profile and what its report needs.
import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { companionOf, PROFILE_ENDING } from '../pattern/profile/profile.js';
import { formatPlan, type Plan } from '../plan/plan.js';
import { writeAtomically } from '../support/atomic-write.js';
import { InputError, reasonOf } from '../support/errors.js';
import { makeFolders } from '../support/make-folders.js';

/** Refuses a folder that cannot be written to, before anything is allocated. */
export function prepareFolder(folder: string): void {
  try {
    makeFolders(folder);
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot record there: ${reasonOf(error)}`, { file: folder });
  }
}

/** Later runs sort later, and none overwrites another. */
export function newProfileIn(folder: string, program: string): string {
  const time = new Date().toISOString().replace(/[-:.]/g, '');
  const name = basename(program)
    .replace(/[^\w.-]/g, '_')
    .slice(0, 60);
  return join(resolve(folder), `${time}-${name}-${randomBytes(2).toString('hex')}${PROFILE_ENDING}`);
}

export function keepForReport(profile: string, summary?: string, plan?: Plan): void {
  if (summary && existsSync(summary)) writeAtomically(companionOf(profile, 'summary'), readFileSync(summary));
  if (plan) writeAtomically(companionOf(profile, 'plan'), formatPlan(plan));
}
