import { createHash } from 'node:crypto';
import { chmodSync, existsSync, lstatSync, lutimesSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listFolder } from '../input/source.js';
import { publish, StorageError, writeAtomically } from './atomic-write.js';
import { grows, HOLDS, type Hold, trimCache } from './cache-limit.js';
import { discard, draftPath, processMark, sweep, sweepDrafts } from './drafts.js';
import { reasonOf, SplaceError } from './errors.js';
import { makeFolders } from './make-folders.js';
import { whyExposed, whyPathIsExposed } from './trust.js';

const UNUSED_MILLISECONDS = 30 * 24 * 3600 * 1000;
const OWNER_RUNS = 0o100;

/** Empty files, each named by the hash of a whole entry. Builds that race may differ, and then each has its seal. */
const SEALS = 'seals';

/**
 * Files named by a hash of what they were made from. One that has not been used for a month is removed, and
 * sooner where the cache is over its size. We run
 * programs from here, so nothing is taken that another user could have put there or changed.
 */
export class Cache {
  private readonly used = new Set<string>();

  /** `home` is never created, even if `root` lies in it. Profiles and discoveries each cost a job, so those never expire. */
  constructor(
    private readonly root: string,
    private readonly home?: string,
    private readonly kind: 'cache' | 'profile' | 'discovery' = 'cache',
    private readonly mostBytes = Number.POSITIVE_INFINITY,
  ) {}

  /** The path of an entry that exists. */
  find(shelf: string, name: string): string | undefined {
    const path = this.pathOf(shelf, name);
    if (!this.has(shelf, name)) return undefined;
    markAsUsed(path);
    return path;
  }

  has(shelf: string, name: string): boolean {
    return isSafeFile(this.pathOf(shelf, name)) && this.isSafe(shelf);
  }

  /** The path of an entry that is still as `build` made it. For those whose damage no reader of ours would notice. */
  findIntact(shelf: string, name: string): string | undefined {
    const path = this.find(shelf, name);
    const content = path && contentOf(path);
    return content && this.find(SEALS, hashOf(name, content)) && path;
  }

  names(shelf: string): string[] {
    return this.isSafe(shelf) ? listFolder(join(this.root, shelf)).map((path) => basename(path)) : [];
  }

  /** Where an entry is or would be. Unlike `find`, asking does not count as a use. */
  pathOf(shelf: string, name: string): string {
    return join(this.root, shelf, name);
  }

  store(shelf: string, name: string, content: string | Uint8Array): string {
    const isStored = (): boolean => {
      const known = this.find(shelf, name);
      return known !== undefined && contentOf(known)?.equals(Buffer.from(content)) === true;
    };
    if (grows(shelf) && shelf !== 'plans') this.used.add(join(shelf, name));
    // Replacing a file fails on a full disk, and on NFS breaks the jobs that are reading it.
    if (isStored()) return this.pathOf(shelf, name);
    const path = join(this.open(shelf), name);
    clearStranger(path);
    writeAtomically(path, content, 0o600, isStored);
    if (grows(shelf)) trimCache(this.root, this.mostBytes, this.used);
    return path;
  }

  /** Keeps what this process has stored from being dropped for room, until then or until process `owner` has ended. */
  holdUsed(owner: number, until: number): void {
    if (this.used.size === 0) return;
    const hold: Hold = { owner: processMark(owner), until, entries: [...this.used] };
    try {
      const isFirst = !this.has(HOLDS, hold.owner);
      const path = this.store(HOLDS, hold.owner, JSON.stringify(hold));
      if (isFirst && owner === process.pid) process.once('exit', () => discard(path));
    } catch (error) {
      // Without a hold the job runs all the same.
      if (!(error instanceof StorageError)) throw error;
    }
  }

  /**
   * Has `make` write the file `name` in an empty folder, and makes that a sealed entry. An intact entry that is there by
   * then may be in use, so it stays, unless the caller `replaces` it.
   */
  async build(
    shelf: string,
    name: string,
    make: (folder: string) => Promise<unknown>,
    { replaces = false } = {},
  ): Promise<string> {
    const path = join(this.open(shelf), name);
    const folder = draftPath(path);
    const made = join(folder, name);
    try {
      mkdirSync(folder, { mode: 0o700 });
      await make(folder);
      chmodSync(made, statSync(made).mode & 0o755);
      this.store(SEALS, hashOf(name, readFileSync(made)), '');
      clearStranger(path);
      const runsAlike = (): boolean => ((statSync(path).mode ^ statSync(made).mode) & OWNER_RUNS) === 0;
      publish(made, path, () => !replaces && this.findIntact(shelf, name) !== undefined && runsAlike());
      return path;
    } catch (error) {
      throw error instanceof SplaceError || !Object(error).syscall ? error : this.unusable(shelf, error);
    } finally {
      discard(folder);
    }
  }

  /** The folder for one kind of entry, ready to be written to. */
  open(shelf: string): string {
    const folder = join(this.root, shelf);
    try {
      if (this.home && folder.startsWith(`${this.home}/`) && !existsSync(this.home))
        throw new Error(`there is no home folder ${this.home}`);
      // First so that nothing is made where another user's link points, and again since one may have been quicker.
      refuse(whyPathIsExposed(folder, this.home));
      makeFolders(folder, 0o700);
      refuse(whyShelfIsExposed(folder, this.home));
    } catch (error) {
      throw this.unusable(shelf, error);
    }
    sweepDrafts(folder);
    if (this.kind === 'cache')
      sweep(folder, (name) => Date.now() - lstatSync(join(folder, name)).mtimeMs > UNUSED_MILLISECONDS);
    return folder;
  }

  isSafe(shelf: string): boolean {
    try {
      return whyShelfIsExposed(join(this.root, shelf), this.home) === undefined;
    } catch {
      return false;
    }
  }

  private unusable(shelf: string, error: unknown): StorageError {
    const folder = join(this.root, shelf);
    return new StorageError(
      `cannot use the ${this.kind} folder ${folder}: ${reasonOf(error)}; SPLACE_${this.kind.toUpperCase()}_DIR names another`,
    );
  }
}

export function markAsUsed(path: string | Buffer): void {
  try {
    lutimesSync(path, new Date(), new Date());
  } catch {
    // A cache on a read-only file system is still worth reading.
  }
}

export function hashOf(...parts: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

/** A sticky folder will do above a shelf, but in the shelf itself it would let others add entries. */
function whyShelfIsExposed(folder: string, home: string | undefined): string | undefined {
  return whyPathIsExposed(folder, home) ?? whyExposed(folder, statSync(folder));
}

function refuse(cause: string | undefined): void {
  if (cause) throw new Error(cause);
}

/** A link would be written through, and a folder cannot be renamed over. */
function clearStranger(path: string): void {
  if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) discard(path);
}

function isSafeFile(path: string): boolean {
  try {
    const status = lstatSync(path);
    return status.isFile() && whyExposed(path, status) === undefined;
  } catch {
    return false;
  }
}

function contentOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}
