import { groupBy, minimumBy } from '../../support/arrays.js';
import type { Fabric } from '../fabric.js';
import { ShortestPaths } from '../routing/shortest-paths.js';

/** A leaf that Slurm believes nearer to others, or farther, than it is. Distances count switches; null is no path. */
export interface WrongDistance {
  kind: 'wrong-distance';
  switch: string;
  others: string[];
  declared: number | null;
  cabled: number | null;
}

/** `leaves` pairs each declared leaf with the real one. Each wrong pair is blamed on the leaf that has more of them. */
export function compareDistances(leaves: [number, number][], cabled: Fabric, declared: Fabric): WrongDistance[] {
  const believed = distancesBetween(
    declared,
    leaves.map(([leaf]) => leaf),
  );
  const real = distancesBetween(
    cabled,
    leaves.map(([, home]) => home),
  );
  // Leaves that are really one switch are a finding of their own.
  const wrong = real.map((row, a) => new Set([...row.keys()].filter((b) => row[b] !== 1 && row[b] !== believed[a][b])));
  const nameOf = (index: number): string => declared.switches[leaves[index][0]].name;
  const found: WrongDistance[] = [];
  while (wrong.some(({ size }) => size > 0)) {
    const worst = minimumBy(wrong.keys(), (index) => -wrong[index].size);
    for (const others of groupBy(wrong[worst], (other) => `${believed[worst][other]} ${real[worst][other]}`).values()) {
      const distances = { declared: believed[worst][others[0]], cabled: real[worst][others[0]] };
      found.push({ kind: 'wrong-distance', switch: nameOf(worst), others: others.map(nameOf), ...distances });
    }
    for (const other of wrong[worst]) wrong[other].delete(worst);
    wrong[worst].clear();
  }
  return found;
}

function distancesBetween(fabric: Fabric, switches: number[]): (number | null)[][] {
  const paths = new ShortestPaths(fabric);
  return switches.map((target) => {
    paths.aimAt(target);
    return switches.map((source) => (paths.distance[source] < 0 ? null : paths.distance[source] + 1));
  });
}
