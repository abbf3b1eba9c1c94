import { lstatSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { ownerOfPrivateGroup } from './private-group.js';

const [OTHERS_WRITE, GROUP_WRITES, STICKY] = [0o002, 0o020, 0o1000];
const MOST_LINKS = 40;

/**
 * How another user could make the path of a folder lead elsewhere, if one could. Its missing parts are passed over.
 * The user's `home` and the folders above it may be a project's: whoever can rename things there can already replace
 * the user's shell profile and our settings, and gains nothing by the folder.
 */
export function whyPathIsExposed(path: string, home?: string): string | undefined {
  return walk(path, home, 0);
}

/** How another user could have written this file, or into this folder, if one could. */
export function whyExposed(name: string, { uid, gid, mode }: Stats): string | undefined {
  if (!isTrusted(uid)) return `${name} belongs to another user (${uid})`;
  const isOpen = mode & OTHERS_WRITE || (mode & GROUP_WRITES && !isPrivateGroup(gid));
  return isOpen ? `other users can write to ${name} (chmod go-w stops that)` : undefined;
}

function walk(path: string, home: string | undefined, links: number): string | undefined {
  if (links > MOST_LINKS) return 'it has too many symbolic links';
  for (const part of partsOf(path)) {
    const status = lstatSync(part, { throwIfNoEntry: false });
    if (!status?.isDirectory() && !status?.isSymbolicLink()) return undefined;
    const cause = whyPartIsExposed(part, status, home, links);
    if (cause) return cause;
  }
  return undefined;
}

/** Not normalised, since `..` behind a link leads to the parent of its target. */
function partsOf(path: string): string[] {
  const names = (isAbsolute(path) ? path : resolve(path)).split('/');
  return names.map((_, last) => names.slice(0, last + 1).join('/') || '/');
}

function whyPartIsExposed(part: string, status: Stats, home: string | undefined, links: number): string | undefined {
  if (isTrusted(status.uid) && status.isSymbolicLink()) {
    const target = readlinkSync(part);
    return walk(isAbsolute(target) ? target : `${dirname(part)}/${target}`, home, links + 1);
  }
  // In a sticky folder others can add names, but cannot move ours.
  if (isTrusted(status.uid) && status.mode & STICKY) return undefined;
  const cause = whyExposed(part, status);
  return cause && home && !(status.mode & OTHERS_WRITE) && leadsHome(status, home) ? undefined : cause;
}

/** Whether this folder is the home or lies on the way to it. A home that is not the user's own counts for nothing. */
function leadsHome({ dev, ino }: Stats, home: string): boolean {
  try {
    if (statSync(home).uid !== process.getuid?.()) return false;
    const folders = [...partsOf(home), ...partsOf(realpathSync(home))].map((part) => statSync(part));
    return folders.some((folder) => folder.dev === dev && folder.ino === ino);
  } catch {
    return false;
  }
}

/** In a user namespace root's files show under another number, which is then that of `/`. */
function isTrusted(uid: number): boolean {
  return uid === 0 || uid === process.getuid?.() || uid === statSync('/').uid;
}

/** Many systems give each user a group of the same name, and a umask that lets it write. */
function isPrivateGroup(gid: number): boolean {
  const owner = ownerOfPrivateGroup(gid);
  return owner !== undefined && isTrusted(owner);
}
