// Keeps the cache within its size. Jobs on other machines may share it, so each says in a file what it still needs.
import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from './arrays.js';
import { discard, hasEndedHere } from './drafts.js';

export const HOLDS = 'holds';

/** What each launch adds to. The rest is small and slow to make, and a program may be linked with it. */
const GROWING = ['plans', 'runtime-plans', 'hostfiles', 'tuning', 'launches'];
/** A launch writes its files a moment before it holds them. */
const FRESH_MILLISECONDS = 60_000;

/** The entries that one job needs, each as `folder/name`. */
export interface Hold {
  /** The mark of the process that lasts as long as the job. */
  owner: string;
  /** When the job must have ended, in milliseconds since 1970. */
  until: number;
  entries: string[];
}

export function grows(folder: string): boolean {
  return GROWING.includes(folder);
}

/** Removes entries, the least recently used first, until the cache is within `mostBytes`. `own` ones stay. */
export function trimCache(root: string, mostBytes: number, own: ReadonlySet<string>): void {
  const files = namesIn(root)
    .filter((folder) => folder !== 'profiles')
    .flatMap((folder) => namesIn(join(root, folder)).flatMap((name) => describe(root, folder, name) ?? []));
  let excess = sum(files.map(({ bytes }) => bytes)) - mostBytes;
  if (excess <= 0) return;
  const held = new Set([...own, ...heldEntries(root)]);
  for (const { folder, entry, bytes, used } of files.sort((a, b) => a.used - b.used)) {
    // A plan is read whole as soon as it is found.
    const isNeeded = folder !== 'plans' && (held.has(entry) || Date.now() - used < FRESH_MILLISECONDS);
    if (excess <= 0 || !grows(folder) || isNeeded) continue;
    discard(join(root, entry));
    excess -= bytes;
  }
}

function describe(
  root: string,
  folder: string,
  name: string,
): { folder: string; entry: string; bytes: number; used: number } | undefined {
  const entry = join(folder, name);
  // A hidden file is still being written.
  const status = name.startsWith('.') ? undefined : orNothing(() => lstatSync(join(root, entry)));
  return status?.isFile() ? { folder, entry, bytes: status.size, used: status.mtimeMs } : undefined;
}

function heldEntries(root: string): Set<string> {
  const entriesOf = (path: string): string[] => {
    const { owner, until, entries }: Hold = JSON.parse(readFileSync(path, 'utf8'));
    if (until > Date.now() && !hasEndedHere(owner)) return entries;
    discard(path);
    return [];
  };
  return new Set(
    namesIn(join(root, HOLDS)).flatMap((name) => orNothing(() => entriesOf(join(root, HOLDS, name))) ?? []),
  );
}

function namesIn(folder: string): string[] {
  return orNothing(() => readdirSync(folder)) ?? [];
}

/** Others are writing and removing at the same time. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
