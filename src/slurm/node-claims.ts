import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasEnded } from '../support/drafts.js';
import { queryBusyHosts } from './queries.js';

export interface Claim {
  hosts: string[];
  release(): void;
}

/**
 * Takes all `needed` nodes and `count` of the `candidates`, on which no step of the job runs, or nothing if there are too few. Steps that a script starts
 * together cannot see each other in Slurm yet, so each also marks its nodes with a file in `folder`, which holds
 * for as long as the process `owner` lives.
 */
export async function claimFreeNodes(
  jobId: string,
  needed: readonly string[],
  candidates: readonly string[],
  count: number,
  folder: string,
  owner: number,
): Promise<Claim | undefined> {
  const busy = await queryBusyHosts(jobId);
  const markOf = (host: string): string => join(folder, `${jobId}-${host}`);
  const take = (host: string): boolean => !busy.has(host) && mark(markOf(host), owner);
  const hosts = needed.filter(take);
  const total = needed.length + count;
  if (hosts.length === needed.length)
    for (const host of candidates) if (hosts.length < total && take(host)) hosts.push(host);
  const release = (): void => {
    for (const host of hosts) rmSync(markOf(host), { force: true });
  };
  if (hosts.length === total) return { hosts, release };
  release();
  return undefined;
}

function mark(path: string, owner: number): boolean {
  try {
    if (isAbandoned(path)) rmSync(path);
    writeFileSync(path, String(owner), { flag: 'wx' });
    return true;
  } catch (error) {
    // On a full disk the mark is made but stays empty, and would then hold the node for good.
    if ((error as NodeJS.ErrnoException).syscall === 'write') rmSync(path, { force: true });
    return false;
  }
}

function isAbandoned(path: string): boolean {
  // An empty mark is being written at this moment.
  return existsSync(path) && hasEnded(Number(readFileSync(path, 'utf8')) || process.pid);
}
