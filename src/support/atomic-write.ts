import { realpathSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { discard, draftPath, sweepDrafts } from './drafts.js';
import { reasonOf, SplaceError } from './errors.js';

/** The machine would not keep a file. Nothing is wrong with the job, which may well run without it. */
export class StorageError extends SplaceError {}

/** Writes a whole file or leaves the old one: a reader never sees a part. By default no umask lets others alter it. */
export function writeAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  let draft: string | undefined;
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or pipe, such as /dev/stdout, must not be replaced by a file.
    if (old && !old.isFile()) {
      writeFileSync(path, content);
      return;
    }
    const target = old ? realpathSync(path) : path;
    sweepDrafts(dirname(target));
    draft = draftPath(target);
    writeFileSync(draft, content, { flag: 'wx', mode: mode ?? (old ? old.mode & 0o755 : 0o644) });
    renameSync(draft, target);
  } catch (error) {
    if (draft !== undefined) discard(draft);
    throw new StorageError(`cannot write: ${reasonOf(error)}`, { file: path });
  }
}
