// The levels above measured leaves have arbitrary names too, so the groups of each level are merged as leaves are.
import { sortHosts } from '../../input/hostlist.js';
import { largest, minimumBy, tally } from '../../support/arrays.js';
import type { Uplink } from '../paths/paths.js';
import type { Discovery } from './discovery.js';
import { type Leaf, mergeLeaves } from './merge-leaves.js';

/** Gives the measured groups above a leaf, from the top, and the uplinks that are known of them. */
export function groupFinder(discoveries: readonly Discovery[]): (leaf: Leaf) => { path: string[]; uplinks: Uplink[] } {
  const measured = discoveries.filter(({ kind }) => kind === 'measured');
  const depth = largest(measured.flatMap(({ paths }) => paths.hosts.map(({ path }) => path.length)));
  const levels = Array.from({ length: Math.max(0, depth - 1) }, (_, index) => {
    const height = depth - 1 - index;
    const groups = mergeLeaves(measured.map((discovery) => cutAt(height, discovery)));
    return new Map(
      groups.flatMap(({ hosts, rate }) => {
        const group = { name: `level${height}-of-${sortHosts(hosts)[0]}`, rate };
        return [...hosts].map((host) => [host, group] as const);
      }),
    );
  });
  return ({ hosts }) => {
    const groups = levels.flatMap((groupOf) => {
      const votes = [...tally([...hosts].flatMap((host) => groupOf.get(host) ?? []))];
      return votes.length === 0 ? [] : minimumBy(votes, ([, count]) => -count)[0];
    });
    const path = groups.map(({ name }) => name);
    return { path, uplinks: groups.flatMap(({ rate }, last) => (rate ? { path: path.slice(0, last + 1), rate } : [])) };
  };
}

/** The discovery without its lowest levels. A host whose path is no longer than those says nothing of what is above. */
function cutAt(height: number, discovery: Discovery): Discovery {
  const hosts = discovery.paths.hosts.flatMap(({ host, path }) =>
    path.length > height ? { host, path: path.slice(0, -height) } : [],
  );
  return { ...discovery, paths: { ...discovery.paths, hosts } };
}
