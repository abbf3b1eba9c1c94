// Finds the profile of a run, whether it finished or left only checkpoints.
import { existsSync } from 'node:fs';
import { isFolder, listFolder, readSource, type Source } from '../../input/source.js';
import { assembleCheckpoints } from './checkpoints.js';
import { isProfileName } from './profile.js';

const CHECKPOINTS_ENDING = '.checkpoints';

export function checkpointsOf(profile: string): string {
  return profile + CHECKPOINTS_ENDING;
}

function isCheckpoints(path: string): boolean {
  return path.endsWith(CHECKPOINTS_ENDING);
}

/** What was last recorded into this path. A script may run several programs, and be killed in a later one. */
export function findProfile(path: string): Source | undefined {
  const readFinished = (): Source | undefined => (existsSync(path) ? readSource(path) : undefined);
  const finished = readFinished();
  const started = /^started (\d+)$/m.exec(finished?.stored.toString('latin1', 0, 256) ?? '')?.[1];
  const stored = assembleCheckpoints(checkpointsOf(path), Number(started ?? 0));
  // If the job has finished meanwhile, some of its checkpoints were gone before we came to them.
  const latest = stored && finished ? undefined : (finished ?? readFinished());
  return latest ?? (stored && { name: path, stored });
}

/** The profiles in a folder, the latest last, with those that are not files yet. Their names start with the time. */
export function listProfiles(folder: string): string[] {
  const paths = listFolder(folder).flatMap((path) => {
    if (!isCheckpoints(path)) return isFolder(path) ? [] : path;
    return assembleCheckpoints(path) ? path.slice(0, -CHECKPOINTS_ENDING.length) : [];
  });
  return [...new Set(paths.filter(isProfileName))].sort();
}
