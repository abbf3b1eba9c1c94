import { linkSync, realpathSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { discard, draftPath, sweepDrafts } from './drafts.js';
import { reasonOf, SplaceError } from './errors.js';

/** The machine would not keep a file. Nothing is wrong with the job, which may well run without it. */
export class StorageError extends SplaceError {}

/** Writes a whole file or leaves the old one: a reader never sees a part. By default no umask lets others alter it. */
export function writeAtomically(
  path: string,
  content: string | Uint8Array,
  mode?: number,
  keepsOld?: () => boolean,
): void {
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
    if (keepsOld) publish(draft, target, keepsOld);
    else renameSync(draft, target);
  } catch (error) {
    if (draft !== undefined) discard(draft);
    throw new StorageError(`cannot write: ${reasonOf(error)}`, { file: path });
  }
}

/**
 * Gives a finished draft its name, unless a file has that name and `keepsOld` accepts it. On NFS, renaming over a file
 * breaks its readers on other nodes. A link fails instead, so that of two first writers exactly one wins.
 */
export function publish(draft: string, path: string, keepsOld: () => boolean): void {
  try {
    linkSync(draft, path);
  } catch {
    // The name is taken, or the file system has no hard links.
    if (!keepsOld()) renameSync(draft, path);
  }
  discard(draft);
}
