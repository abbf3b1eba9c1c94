// No two hosts behind one link from a spine to a leaf (Subramoni, 2013, chapter 8). The thesis does not say which host of
// a link to keep, or what to do with too few: we take the most compact set, and add hosts to the least shared links.

import { groupBy } from '../../support/arrays.js';
import { warning } from '../../support/warnings.js';
import { downlinksOf } from '../downlinks.js';
import { type FreeHost, membersOf, namesOf, narrowed, type Pool } from '../pool.js';
import type { SelectionProblem } from '../selection.js';
import { mostCompact } from './compact.js';

export function conflictFree({ fabric, pool, count, notices }: SelectionProblem): string[] {
  const downlinks = downlinksOf(fabric, membersOf(pool));
  const chosen = withFewestConflicts(pool, count, downlinks);
  const conflicts = count - new Set(chosen.map((host) => downlinks.get(host))).size;
  if (conflicts > 0) notices.warn(warning('links-shared', { count, sharing: conflicts }));
  return namesOf(chosen);
}

export function withFewestConflicts(pool: Pool, count: number, downlinks: Map<FreeHost, number>): FreeHost[] {
  const turns = turnsOn(pool, downlinks);
  const needed = [...turns.values()].sort((a, b) => a - b)[count - 1];
  // All hosts of the earlier turns are taken, so that no link gets a third while another has only one.
  const hosts = pool.hosts.map((host) => ({
    ...host,
    required: host.required || (turns.get(host) ?? needed) < needed,
  }));
  const lastTurn = narrowed(pool, (host) => (turns.get(host) ?? 0) <= needed);
  const chosen = new Set(namesOf(mostCompact({ hosts, root: lastTurn.root }, count)));
  return membersOf(pool).filter(({ name }) => chosen.has(name));
}

/** Each host's place in the queue for its link. Required hosts come before all others. */
export function turnsOn(pool: Pool, downlinks: Map<FreeHost, number>): Map<FreeHost, number> {
  const requiredFirst = membersOf(pool).sort((a, b) => Number(b.required) - Number(a.required));
  const queues = [...groupBy(requiredFirst, (host) => downlinks.get(host)).values()];
  return new Map(queues.flatMap((queue) => queue.map((host, turn) => [host, host.required ? -1 : turn])));
}
