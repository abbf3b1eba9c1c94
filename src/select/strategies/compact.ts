// Fewest switches, as Slurm's tree plugin chooses: the lowest switch that can hold the job, by best fit, and below it
// the fullest children until the rest fits in one.
import type { Cluster } from '../../fabric/hierarchy.js';
import { minimumBy } from '../../support/arrays.js';
import { type FreeHost, namesOf, type Pool } from '../pool.js';
import type { SelectionProblem } from '../selection.js';
import { tightestBox } from '../shapes/torus.js';

export function compact({ fabric: { shape }, pool, count }: SelectionProblem): string[] {
  return namesOf(shape?.kind === 'torus' ? tightestBox(pool, count, shape) : mostCompact(pool, count));
}

export function mostCompact({ hosts, root }: Pool, count: number): FreeHost[] {
  const requiredIn = ({ nodes }: Cluster): number[] => nodes.filter((node) => hosts[node].required);
  const required = requiredIn(root);
  const holders = (cluster: Cluster): Cluster[] =>
    cluster.nodes.length >= count && requiredIn(cluster).length === required.length
      ? [cluster, ...cluster.children.flatMap(holders)]
      : [];
  const [top] = holders(root).sort((a, b) => a.diameter - b.diameter || a.nodes.length - b.nodes.length);
  const room = (cluster: Cluster): number => cluster.nodes.length - requiredIn(cluster).length;
  const take = (cluster: Cluster, wanted: number): number[] => {
    if (wanted === 0) return [];
    if (wanted === room(cluster) || cluster.diameter <= 1)
      return cluster.nodes.filter((node) => !hosts[node].required).slice(0, wanted);
    const left = new Set(cluster.children);
    const taken: number[] = [];
    while (taken.length < wanted) {
      const rest = wanted - taken.length;
      // A child that the job uses anyway is free of charge. After those, the tightest that holds the rest, else the largest.
      const child = minimumBy(left, (next) =>
        requiredIn(next).length > 0 ? -1 : room(next) >= rest ? room(next) : 2 * hosts.length - room(next),
      );
      taken.push(...take(child, Math.min(rest, room(child))));
      left.delete(child);
    }
    return taken;
  };
  return [...required, ...take(top, count - required.length)].map((node) => hosts[node]);
}
