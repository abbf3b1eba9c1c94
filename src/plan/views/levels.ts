import { ADAPTER, type Fabric, linksBySwitch } from '../../fabric/fabric.js';
import type { Network } from '../../fabric/network.js';
import { sum } from '../../support/arrays.js';

export function switchOfEnd({ links }: Fabric, network: Network, end: number): number {
  return links[network.fabricLink[end]].to;
}

/** The switches that have the job's nodes, in the order of their first nodes. */
export function leavesOf(fabric: Fabric, network: Network, nodeOfEnd: Int32Array): number[] {
  const ends = [...nodeOfEnd.keys()].sort((a, b) => nodeOfEnd[a] - nodeOfEnd[b]);
  return [...new Set(ends.map((end) => switchOfEnd(fabric, network, end)))];
}

/** The switches on the job's routes, by distance from its leaves. Each lies over the middle of those below it. */
export function levelsOf(fabric: Fabric, network: Network, leaves: number[]): number[][] {
  const outgoing = linksBySwitch(fabric);
  const seen = new Set([ADAPTER, ...leaves]);
  const levels: number[][] = [];
  for (let level = leaves; level.length > 0; ) {
    levels.push(level);
    const placesBelow = new Map<number, number[]>();
    for (const [place, below] of level.entries()) {
      for (const link of outgoing[below]) {
        const { to } = fabric.links[link];
        if (!seen.has(to)) placesBelow.set(to, [...(placesBelow.get(to) ?? []), place]);
      }
    }
    level = [...placesBelow]
      .map(([above, places]) => ({ above, middle: sum(places) / places.length }))
      .sort((a, b) => a.middle - b.middle)
      .map(({ above }) => above);
    for (const above of level) seen.add(above);
  }
  const used = new Set([...network.fabricLink].flatMap((link) => [fabric.links[link].from, fabric.links[link].to]));
  return levels.map((level) => level.filter((index) => used.has(index))).filter(({ length }) => length > 0);
}
