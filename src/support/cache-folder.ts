import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { whyPathIsExposed } from './trust.js';

export interface CacheFolder {
  path: string;
  /** Says why it is not the folder that the user chose. */
  note?: string;
}

/**
 * The folder that the settings name, or one in the home if other users could replace that. The home is the one other
 * place that compute nodes usually share. With no safe place it is the named one, which the cache then refuses.
 */
export function chooseCacheFolder(named: string, home: string): CacheFolder {
  const cause = exposureOf(named, home);
  if (cause === undefined || !existsSync(home)) return { path: named };
  const usual = join(home, '.cache/splace');
  const path = [usual, join(home, '.splace-cache')].find((folder) => exposureOf(folder, home) === undefined);
  if (path === undefined) return { path: named };
  return { path, note: named === usual ? undefined : `the cache is in ${path}, since ${cause}` };
}

function exposureOf(folder: string, home: string): string | undefined {
  try {
    return whyPathIsExposed(folder, home);
  } catch {
    // The cache reports a folder that cannot be reached, when something needs it.
    return undefined;
  }
}
