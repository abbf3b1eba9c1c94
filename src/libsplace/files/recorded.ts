// What libsplace leaves when it is told to record into a path.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { PROFILE_ENDING } from '../../pattern/profile/profile.js';
import { sweep } from '../../support/drafts.js';

/** The text of the run's profile, as far as there is one. It changes no file, so the run may still be going on. */
export function readRecorded(path: string): Buffer | undefined {
  return existsSync(path) ? readFileSync(path) : undefined;
}

/** Removes all that the run has left beside the profile itself. */
export function tidyRecorded(path: string): void {
  // Rank 0 leaves these if it is killed while it writes.
  sweep(dirname(path), (name) => name.startsWith(basename(path, PROFILE_ENDING)) && name.endsWith('.part'));
}
