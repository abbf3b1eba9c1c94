import { mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { StorageError } from './atomic-write.js';
import { discard, draftPath, sweepDrafts } from './drafts.js';
import { reasonOf } from './errors.js';
import { whyPathIsExposed } from './trust.js';

/** Writes a file into a new private folder that goes when this process does, and returns the file's path. */
export function writeScratch(name: string, content: string): string {
  return join(
    makeScratchFolder((folder) => writeFileSync(join(folder, name), content)),
    name,
  );
}

/** A new private folder that goes when this process does. If `fill` fails there, it is tried in another place. */
export function makeScratchFolder(fill: (folder: string) => void): string {
  const causes: string[] = [];
  for (const parent of new Set([resolve(tmpdir()), '/tmp'])) {
    const folder = draftPath(join(parent, 'scratch'));
    try {
      const exposure = whyPathIsExposed(parent);
      if (exposure) throw new Error(exposure);
      sweepDrafts(parent);
      mkdirSync(folder, { mode: 0o700 });
      process.once('exit', () => discard(folder));
      fill(folder);
      return folder;
    } catch (error) {
      causes.push(`${parent}: ${reasonOf(error)}`);
    }
  }
  throw new StorageError(`cannot make a temporary file (${causes.join('; ')})`);
}
