import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const LOOKUP_MILLISECONDS = 5000;

const known = new Map<number, number | undefined>();

/** The one user in a group, if it is that user's private group: the primary one, of the same name, with no other member. */
export function ownerOfPrivateGroup(gid: number): number | undefined {
  if (!known.has(gid)) known.set(gid, findOwner(gid));
  return known.get(gid);
}

function findOwner(gid: number): number | undefined {
  const [name, , , members] = readTable('group').find((row) => row[2] === `${gid}`) ?? lookUp('group', `${gid}`);
  if (!name || (members && members !== name)) return undefined;
  const users = readTable('passwd');
  if (users.some((row) => row[3] === `${gid}` && row[0] !== name)) return undefined;
  const [user, , uid, primaryGroup] = users.find((row) => row[0] === name) ?? lookUp('passwd', name);
  return user === name && primaryGroup === `${gid}` ? Number(uid) : undefined;
}

function readTable(database: string): string[][] {
  try {
    return readFileSync(`/etc/${database}`, 'utf8')
      .split('\n')
      .map((line) => line.split(':'));
  } catch {
    return [];
  }
}

/** Accounts in LDAP or NIS are in no file, and Node has no call that looks up a group. */
function lookUp(database: string, key: string): string[] {
  const { status, stdout } = spawnSync('getent', [database, key], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: LOOKUP_MILLISECONDS,
  });
  return status === 0 ? stdout.split('\n')[0].split(':') : [];
}
