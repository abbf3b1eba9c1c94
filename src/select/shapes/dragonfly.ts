import type { Cluster } from '../../fabric/hierarchy.js';
import { type FreeHost, narrowed, type Pool } from '../pool.js';
import { mostCompact } from '../strategies/compact.js';

/** The switches between two hosts of one group. */
const DIAMETER_OF_A_GROUP = 2;

/**
 * Sets with the job dealt evenly to the fewest groups, to twice as many, and so on. In few groups most traffic stays
 * inside one. In many, what leaves a group has more cables to go by.
 */
export function spreadOverGroups(pool: Pool, count: number): FreeHost[][] {
  const groups = groupsOf(pool.root);
  const sizes = groups.map(({ nodes }) => nodes.length).sort((a, b) => b - a);
  const heldWith = (most: number, used: number): number =>
    sizes.slice(0, used).reduce((held, size) => held + Math.min(size, most), 0);
  const fewest = 1 + sizes.findIndex((_, index) => heldWith(count, index + 1) >= count);
  const sets: FreeHost[][] = [];
  for (let used = fewest; used < 2 * groups.length && fewest > 1; used *= 2) {
    let share = Math.ceil(count / used);
    while (heldWith(share, used) < count) share++;
    const offered = new Set(groups.flatMap((group) => offerOf(pool, group, share)));
    sets.push(
      mostCompact(
        narrowed(pool, (host) => offered.has(host)),
        count,
      ),
    );
  }
  return sets;
}

function groupsOf(cluster: Cluster): Cluster[] {
  return cluster.diameter <= DIAMETER_OF_A_GROUP ? [cluster] : cluster.children.flatMap(groupsOf);
}

function offerOf({ hosts }: Pool, group: Cluster, share: number): FreeHost[] {
  const required = group.nodes.filter((node) => hosts[node].required).length;
  return mostCompact({ hosts, root: group }, Math.max(required, Math.min(share, group.nodes.length)));
}
