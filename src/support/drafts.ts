import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';

const MARK = /^\..*\.splace-(\w{8})-(\d+)-\w{8}/;
const PROCESS_SPACE = '/proc/self/ns/pid';

/** A hidden name beside `path`, on the same file system, that no other writer uses and that says whose it is. */
export function draftPath(path: string): string {
  const mark = `splace-${processMark()}-${randomBytes(4).toString('hex')}`;
  return join(dirname(path), `.${basename(path).slice(0, 48)}.${mark}`);
}

/** Removes what killed processes of this machine left in a folder. */
export function sweepDrafts(folder: string): void {
  const here = machine();
  sweep(folder, (name) => {
    const [, origin, pid] = MARK.exec(name) ?? [];
    return origin === here && hasEnded(Number(pid));
  });
}

/** Removes the entries that `isWaste` picks, as far as it can: others may be sweeping too, or own some of them. */
export function sweep(folder: string, isWaste: (name: string) => boolean): void {
  attempt(() => {
    for (const name of readdirSync(folder)) attempt(() => isWaste(name) && discard(join(folder, name)));
  });
}

/** Never fails, so that it hides no earlier failure. */
export function discard(path: string): void {
  attempt(() => rmSync(path, { force: true, recursive: true }));
}

/** Names this process to others, which may be on other machines. */
export function processMark(pid = process.pid): string {
  return `${machine()}-${pid}`;
}

export function isRunningHere(mark = ''): boolean {
  const [origin, pid] = mark.split('-');
  return origin === machine() && !hasEnded(Number(pid));
}

/** False for a process of another machine, of which nothing is known. */
export function hasEndedHere(mark: string): boolean {
  return mark.startsWith(`${machine()}-`) && !isRunningHere(mark);
}

export function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Names the place where our process number means something. */
function machine(): string {
  const space = existsSync(PROCESS_SPACE) ? readlinkSync(PROCESS_SPACE) : '';
  return createHash('sha256').update(`${hostname()} ${space}`).digest('hex').slice(0, 8);
}

function attempt(tidy: () => unknown): void {
  try {
    tidy();
  } catch {
    // What stays costs only room, and the next sweep meets it again.
  }
}
