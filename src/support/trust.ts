import { lstatSync, readFileSync, readlinkSync, type Stats, statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';

const [OTHERS_WRITE, GROUP_WRITES, STICKY] = [0o002, 0o020, 0o1000];
const MOST_LINKS = 40;

/** How another user could make the path of a folder lead elsewhere, if one could. Its missing parts are passed over. */
export function whyPathIsExposed(path: string, links = 0): string | undefined {
  if (links > MOST_LINKS) return 'it has too many symbolic links';
  // Not normalised, since `..` behind a link leads to the parent of its target.
  const names = (isAbsolute(path) ? path : resolve(path)).split('/');
  for (const part of names.map((_, last) => names.slice(0, last + 1).join('/') || '/')) {
    const status = lstatSync(part, { throwIfNoEntry: false });
    if (!status?.isDirectory() && !status?.isSymbolicLink()) return undefined;
    const cause = whyPartIsExposed(part, status, links);
    if (cause) return cause;
  }
  return undefined;
}

/** How another user could have written this file, or into this folder, if one could. */
export function whyExposed(name: string, { uid, gid, mode }: Stats): string | undefined {
  if (!isTrusted(uid)) return `${name} belongs to another user (${uid})`;
  const isOpen = mode & OTHERS_WRITE || (mode & GROUP_WRITES && !isPrivateGroup(gid));
  return isOpen ? `other users can write to ${name} (chmod go-w stops that)` : undefined;
}

function whyPartIsExposed(part: string, status: Stats, links: number): string | undefined {
  if (isTrusted(status.uid) && status.isSymbolicLink()) {
    const target = readlinkSync(part);
    return whyPathIsExposed(isAbsolute(target) ? target : `${dirname(part)}/${target}`, links + 1);
  }
  // In a sticky folder others can add names, but cannot move ours.
  return isTrusted(status.uid) && status.mode & STICKY ? undefined : whyExposed(part, status);
}

/** In a user namespace root's files show under another number, which is then that of `/`. */
function isTrusted(uid: number): boolean {
  return uid === 0 || uid === process.getuid?.() || uid === statSync('/').uid;
}

/** Many systems give each user a group of the same name, and a umask that lets it write. */
function isPrivateGroup(gid: number): boolean {
  const [name, , , members] = readTable('/etc/group').find((row) => row[2] === `${gid}`) ?? [];
  const users = readTable('/etc/passwd').filter((row) => row[3] === `${gid}`);
  const isAlone = users.length === 1 && (!members || members === name);
  return isAlone && users[0][0] === name && isTrusted(Number(users[0][2]));
}

function readTable(path: string): string[][] {
  try {
    return readFileSync(path, 'utf8')
      .split('\n')
      .map((line) => line.split(':'));
  } catch {
    return [];
  }
}
