import { formatHostfile } from '../input/hostfile.js';
import { StorageError } from '../support/atomic-write.js';
import { type Cache, hashOf } from '../support/cache.js';
import { writeScratch } from '../support/scratch.js';
import type { RunRequest } from './request.js';

/** Stores lines for a launcher to read. In the cache they outlast us, so that the output of a dry run can be run. */
export function storeLines(cache: Cache, { mode }: RunRequest, lines: readonly string[]): string {
  try {
    return shareLines(cache, lines);
  } catch (error) {
    // A launch that is handed back starts after we have gone, and our temporary files with us.
    if (!(error instanceof StorageError) || mode === 'emit') throw error;
    return writeScratch('hosts', formatHostfile(lines));
  }
}

/** Stores lines for the ranks to read, who share only the cache with us. */
export function shareLines(cache: Cache, lines: readonly string[]): string {
  const content = formatHostfile(lines);
  return cache.store('hostfiles', hashOf(content), content);
}
