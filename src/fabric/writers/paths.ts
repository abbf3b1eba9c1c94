import { sortHosts } from '../../input/hostlist.js';
import { groupBy, largest, sum } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { ADAPTER, type Fabric, usualRate } from '../fabric.js';
import { hostsByIsland, islandOfSwitch } from '../islands.js';
import { escapeName, type Paths, type Uplink } from '../paths/paths.js';
import { writePaths } from '../paths/write-paths.js';
import type { Dragonfly } from '../shape.js';
import { tiersOf } from '../tiers.js';
import { SlurmNames } from './slurm-names.js';
import type { WriteOptions } from './writer.js';

type Layout = Omit<Paths, 'hosts'> & { pathOf(switchIndex: number): string[] };

/** A host with several ports goes under the switch of its first, as in planning. */
export function writeFabricAsPaths(fabric: Fabric, { notices }: WriteOptions): string {
  const { shape, links, domains = [] } = fabric;
  if (shape?.kind === 'torus')
    throw new InputError('a ring or a torus has no paths from a top', {
      file: fabric.origin,
      hint: 'Export a snapshot.',
    });
  if (hostsByIsland(fabric).length > 1)
    notices.inform('no switch joins all hosts, but whoever reads the paths will add one');
  const { pathOf, ...layout } = fabric.flat
    ? { shape: 'flat' as const, pathOf: () => [] }
    : shape
      ? layOutDragonfly(fabric, shape)
      : layOutTree(fabric);
  const domainOf = new Map(domains.flatMap((members, index) => members.map((host) => [host, `nvlink${index + 1}`])));
  const hosts = [...fabric.hosts].map(([host, [first]]) => ({
    host,
    path: pathOf(first.switch),
    rate: links[first.uplink].rate,
    domain: domainOf.get(host),
  }));
  return writePaths({ ...layout, hosts });
}

function layOutDragonfly(fabric: Fabric, { groups }: Dragonfly): Layout {
  const { switches, links } = fabric;
  const between = links.find(({ from, to }) => switches[from]?.level === 1 && switches[to]?.level === 1);
  return {
    shape: 'dragonfly',
    groups,
    globalLinks: between?.rate && Math.round(between.rate / (usualRate(fabric) ?? between.rate)),
    pathOf: (index) => switches[index].name.split('/'),
  };
}

/** The switches of one level that lower switches join, such as the spines of a pod, become one. Their uplinks add up. */
function layOutTree(fabric: Fabric): Layout {
  const tiers = tiersOf(fabric);
  const names = new SlurmNames(fabric.switches).ofSwitch.map(escapeName);
  const paths: string[][] = tiers.map(() => []);
  const uplinks: Uplink[] = [];
  for (let level = largest(tiers.map((tier) => tier.level)); level >= 0; level--) {
    const isInside = (end: number): boolean => end !== ADAPTER && tiers[end].level <= level;
    const part = islandOfSwitch({
      ...fabric,
      links: fabric.links.filter(({ from, to }) => isInside(from) && isInside(to)),
    });
    for (const members of groupBy([...tiers.keys()].filter(isInside), (index) => part[index]).values()) {
      const tops = members.filter((index) => tiers[index].level === level);
      if (tops.length === 0) continue;
      const sorted = sortHosts(tops.map((index) => names[index]));
      const path = [...paths[tops[0]], sorted.length > 1 ? `${sorted[0]}..${sorted.at(-1)}` : sorted[0]];
      for (const index of members) paths[index] = path;
      const rate = sum(tops.flatMap((index) => tiers[index].up.map((link) => fabric.links[link].rate ?? 0)));
      if (rate > 0) uplinks.push({ path, rate });
    }
  }
  return { uplinks, pathOf: (index) => paths[index] };
}
