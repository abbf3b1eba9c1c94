import { tally } from '../support/arrays.js';
import { ADAPTER, type Fabric, isCabling, linksBySwitch } from './fabric.js';

/** A switch's place in the tree. A link between switches of one level, as in a torus, is neither up nor down. */
export interface Tier {
  /** 0 for a leaf. */
  level: number;
  /** The links to higher switches. */
  up: number[];
  /** The links to lower switches and to adapters. */
  down: number[];
}

/** The tier of each switch: as Slurm's tree declares it, or else by its distance from the leaves. */
export function tiersOf(fabric: Fabric): Tier[] {
  const { switches, links } = fabric;
  const outgoing = linksBySwitch(fabric);
  const declared = switches.flatMap(({ level }) => level ?? []);
  const levels = declared.length === switches.length ? declared : measureLevels(fabric, outgoing);
  const levelBehind = (link: number): number => (links[link].to === ADAPTER ? -1 : levels[links[link].to]);
  return levels.map((level, index) => ({
    level,
    up: outgoing[index].filter((link) => levelBehind(link) > level),
    down: outgoing[index].filter((link) => levelBehind(link) < level),
  }));
}

function measureLevels(fabric: Fabric, outgoing: number[][]): number[] {
  const neighbours = outgoing.map((links) =>
    [...new Set(links.map((link) => fabric.links[link].to))].filter((to) => to !== ADAPTER),
  );
  const leaves = findLeaves(fabric, neighbours);
  const levels = new Map([...leaves].map((leaf) => [leaf, 0]));
  for (const [current, level] of levels) {
    for (const next of neighbours[current]) if (!levels.has(next)) levels.set(next, level + 1);
  }
  return neighbours.map((_, index) => levels.get(index) ?? 0);
}

function findLeaves(fabric: Fabric, neighbours: number[][]): Set<number> {
  const hostsOn = tally([...fabric.hosts.values()].flat().map((adapter) => adapter.switch));
  const leaves = new Set<number>();
  for (const [index, hosts] of [...hostsOn].sort(([, a], [, b]) => b - a)) {
    // A spine may have a few hosts of its own, such as storage servers.
    const fuller = neighbours[index].filter((next) => leaves.has(next) && (hostsOn.get(next) ?? 0) >= 2 * hosts);
    if (fuller.length < Math.max(2, neighbours[index].length / 2)) leaves.add(index);
  }
  if (!isCabling(fabric)) return leaves;
  // A leaf whose hosts are all off would pass for a switch above the spines, but it is cabled as other leaves are.
  const wiringOf = (index: number): string => neighbours[index].toSorted((a, b) => a - b).join();
  const leafWirings = new Set([...leaves].map(wiringOf));
  const empty = [...neighbours.keys()].filter((index) => !hostsOn.has(index) && leafWirings.has(wiringOf(index)));
  return new Set([...leaves, ...empty]);
}
