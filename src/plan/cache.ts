import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { reasonOf, SplaceError } from '../input/errors.js';
import { listFolder } from '../input/source.js';
import { writeAtomically } from '../support/atomic-write.js';

const UNUSED_MILLISECONDS = 30 * 24 * 3600 * 1000;

/** Files named by a hash of what they were made from. One that has not been used for a month is removed. */
export class Cache {
  constructor(private readonly root: string) {}

  /** The path of an entry that exists. */
  find(shelf: string, name: string): string | undefined {
    const path = this.pathOf(shelf, name);
    if (!existsSync(path) || !isPrivate(join(this.root, shelf))) return undefined;
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // A cache on a read-only file system is still worth reading.
    }
    return path;
  }

  names(shelf: string): string[] {
    const folder = join(this.root, shelf);
    return existsSync(folder) && isPrivate(folder) ? listFolder(folder).map((path) => basename(path)) : [];
  }

  /** Where an entry is or would be. Unlike `find`, asking does not count as a use. */
  pathOf(shelf: string, name: string): string {
    return join(this.root, shelf, name);
  }

  store(shelf: string, name: string, content: string | Uint8Array): string {
    const path = join(this.open(shelf), name);
    writeAtomically(path, content);
    return path;
  }

  /** The folder for one kind of entry, ready to be written to. */
  open(shelf: string): string {
    const folder = join(this.root, shelf);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      if (!isPrivate(folder)) throw new Error('other users can write to it');
      for (const path of readdirSync(folder).map((name) => join(folder, name))) {
        const used = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
        if (Date.now() - used > UNUSED_MILLISECONDS) rmSync(path, { force: true, recursive: true });
      }
      return folder;
    } catch (error) {
      throw new SplaceError(`cannot use the cache folder ${folder}: ${reasonOf(error)}`);
    }
  }
}

export function hashOf(...parts: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

/** We run programs from the cache, so nobody else may be able to put one there. */
function isPrivate(folder: string): boolean {
  const { uid, mode } = statSync(folder);
  return uid === process.getuid?.() && (mode & 0o022) === 0;
}
