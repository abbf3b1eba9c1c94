import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

/** As `mkdir -p`. Node's own reports a read-only or full disk as a missing file. */
export function makeFolders(path: string, mode?: number): void {
  if (!statSync(dirname(path), { throwIfNoEntry: false })) makeFolders(dirname(path), mode);
  try {
    mkdirSync(path, { mode });
  } catch (error) {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}
