import { randomBytes } from 'node:crypto';
import { existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { reasonOf, SplaceError } from '../input/errors.js';

/** Writes a whole file or leaves the old one: a reader never sees a part. */
export function writeAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  let draft: string | undefined;
  try {
    // A device or pipe, such as /dev/stdout, must not be replaced by a file.
    if (existsSync(path) && !statSync(path).isFile()) {
      writeFileSync(path, content);
      return;
    }
    const target = existsSync(path) ? realpathSync(path) : path;
    draft = draftPath(target);
    writeFileSync(draft, content, { flag: 'wx', mode });
    renameSync(draft, target);
  } catch (error) {
    if (draft !== undefined && existsSync(draft)) rmSync(draft);
    throw new SplaceError(`cannot write: ${reasonOf(error)}`, { file: path });
  }
}

/** A hidden name beside `path`, on the same file system, that no other writer uses. */
export function draftPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.${randomBytes(6).toString('hex')}`);
}
