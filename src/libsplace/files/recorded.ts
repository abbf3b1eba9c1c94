// What libsplace leaves when it is told to record into a path.
import { basename, dirname } from 'node:path';
import { checkpointsOf, findProfile } from '../../pattern/profile/find.js';
import { PROFILE_ENDING } from '../../pattern/profile/profile.js';
import { discard, sweep } from '../../support/drafts.js';

/**
 * The text of the run's profile, as far as there is one: the finished file, or else what the checkpoints hold. It
 * changes no file, so the run may still be going on.
 */
export function readRecorded(path: string): Buffer | undefined {
  return findProfile(path)?.stored;
}

/** Removes all that the run has left beside the profile itself. */
export function tidyRecorded(path: string): void {
  discard(checkpointsOf(path));
  // Rank 0 leaves these if it is killed while it writes.
  sweep(dirname(path), (name) => name.startsWith(basename(path, PROFILE_ENDING)) && name.endsWith('.part'));
}
