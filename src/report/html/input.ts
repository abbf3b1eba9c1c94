import { bytesOf, isFolder, readSource } from '../../input/source.js';
import { findProfile, listProfiles } from '../../pattern/profile/find.js';
import { PROFILE_FORMAT } from '../../pattern/profile/profile.js';
import type { Plan } from '../../plan/plan.js';
import { readPlan } from '../../plan/plan-file.js';
import { InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';

const HINT = 'Give a plan from `splace plan -o FILE`, or a profile or folder from `splace run --record DIR`.';

export interface ReportInput {
  /** As the user gave it. */
  name: string;
  file: string;
  /** Unset for a profile. */
  plan?: Plan;
}

/** `kept` is the profile that has `name` for its id. */
export function openInput(name: string, notices: Notices, kept?: string): ReportInput {
  const file = kept ?? (isFolder(name) ? latestProfile(name, notices) : name);
  const source = findProfile(file) ?? readSource(file);
  const head = bytesOf(source).toString('utf8', 0, 4096).trimStart();
  if (head.startsWith('{')) return { name, file, plan: readPlan(source) };
  if (new RegExp(`^${PROFILE_FORMAT}\\s`, 'm').test(head)) return { name, file };
  throw new InputError('this is neither a plan nor a profile', { file, line: 1, hint: HINT });
}

function latestProfile(folder: string, notices: Notices): string {
  const profiles = listProfiles(folder);
  const latest = profiles.at(-1);
  if (latest === undefined) throw new InputError('the folder holds no profile', { file: folder, hint: HINT });
  if (profiles.length > 1) notices.inform(`${folder} holds ${profiles.length} profiles, and ${latest} is used`);
  return latest;
}
