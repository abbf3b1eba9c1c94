import { largest, sum } from '../../support/arrays.js';
import type { Fabric, ForwardingTables } from '../fabric.js';
import { TableRouter } from '../routing/table-router.js';
import type { Tier } from '../tiers.js';

/** How far above an even share a switch's busiest uplink may be. */
const TOLERANCE = 1.25;

export interface UnevenUplinks {
  switch: string;
  /** Each with the number of host ports to which routes from the leaves take it. */
  uplinks: { port: number; to: string; destinations: number }[];
}

export function findUnevenUplinks(fabric: Fabric, tables: ForwardingTables, tiers: Tier[]): UnevenUplinks[] {
  const { switches, links } = fabric;
  const destinations = countDestinations(fabric, tables);
  return tiers.flatMap(({ up }, index) => {
    const loads = up.map((link) => destinations[link]);
    if (up.length < 2 || largest(loads) <= TOLERANCE * Math.ceil(sum(loads) / up.length)) return [];
    const uplinks = up.map((link) => ({
      port: links[link].port,
      to: switches[links[link].to].name,
      destinations: destinations[link],
    }));
    return { switch: switches[index].name, uplinks };
  });
}

/** Walks the routes, since the tables of upper switches have many entries that no traffic reaches. */
function countDestinations(fabric: Fabric, tables: ForwardingTables): Int32Array {
  const router = new TableRouter(fabric, tables);
  const targets = [...fabric.hosts.values()].flat();
  const sources = new Set(targets.map((adapter) => adapter.switch));
  const route = new Int32Array(fabric.switches.length);
  const counts = new Int32Array(fabric.links.length);
  const lastCounted = new Int32Array(fabric.links.length).fill(-1);
  for (const [number, target] of targets.entries()) {
    for (const source of sources) {
      const length = router.tryTrace(source, target, route, target.lid ?? 0);
      for (let step = 0; step < length; step++) {
        if (lastCounted[route[step]] !== number) counts[route[step]]++;
        lastCounted[route[step]] = number;
      }
    }
  }
  return counts;
}
