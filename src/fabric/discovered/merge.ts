import { compareText, sortHosts } from '../../input/hostlist.js';
import { type HostPath, keyOf, type Paths, type Uplink } from '../paths/paths.js';
import type { Discovery } from './discovery.js';
import { type Leaf, mergeLeaves } from './merge-leaves.js';
import { groupFinder } from './merge-levels.js';

/** All that was discovered of one cluster. */
export interface KeptFabric {
  /** Oldest first. */
  discoveries: readonly Discovery[];
  paths: Paths;
  leaves: Leaf[];
}

export function mergeDiscoveries(discoveries: readonly Discovery[]): KeptFabric {
  const leaves = mergeLeaves(discoveries);
  const structured = discoveries.filter(({ paths }) => paths.shape !== 'flat');
  const { hosts, ...rest } =
    structured.length === 1 ? structured[0].paths : { ...shapeOf(structured, leaves), ...layOut(structured, leaves) };
  const facts = new Map<string, HostPath>();
  for (const { host, rate, domain } of discoveries.flatMap(({ paths }) => paths.hosts)) {
    const old = facts.get(host);
    facts.set(host, { host, path: [], rate: rate ?? old?.rate, domain: domain ?? old?.domain });
  }
  const placed = hosts.map(({ host, path }) => ({ ...facts.get(host), host, path }));
  return { discoveries, leaves, paths: { ...rest, hosts: structured.length > 0 ? placed : [...facts.values()] } };
}

/** It stays a dragonfly only if every leaf has its place in one. */
function shapeOf(structured: Discovery[], leaves: Leaf[]): Pick<Paths, 'shape' | 'globalLinks' | 'groups'> {
  if (structured.length === 0) return { shape: 'flat' };
  const newest = structured.findLast(({ kind }) => kind === 'named')?.paths;
  if (newest?.shape !== 'dragonfly' || leaves.some(({ name }) => name?.length !== 2)) return {};
  const stated = (key: 'globalLinks' | 'groups'): number | undefined =>
    structured.findLast(({ paths }) => paths[key] !== undefined)?.paths[key];
  const [groups, seen] = [stated('groups'), new Set(leaves.map(({ name }) => name?.[0])).size];
  return { shape: 'dragonfly', globalLinks: stated('globalLinks'), groups: groups && Math.max(groups, seen) };
}

/** A leaf that nobody has named is called after its first host. It hangs from the root unless a group was measured above it. */
function layOut(structured: Discovery[], leaves: Leaf[]): Pick<Paths, 'hosts' | 'uplinks'> {
  const groupsAbove = groupFinder(structured);
  const places = leaves.map((leaf) => {
    const members = sortHosts(leaf.hosts);
    const above = leaf.name ? undefined : groupsAbove(leaf);
    return { members, path: leaf.name ?? [...(above?.path ?? []), `leaf-of-${members[0]}`], rate: leaf.rate, above };
  });
  const uplinks: Uplink[] = [
    ...structured.flatMap(({ kind, paths }) => (kind === 'named' ? (paths.uplinks ?? []) : [])),
    ...places.flatMap(({ above }) => above?.uplinks ?? []),
    ...places.flatMap(({ path, rate }) => (rate === undefined ? [] : { path, rate })),
  ];
  return {
    hosts: places
      .sort((a, b) => compareText(keyOf(a.path), keyOf(b.path)))
      .flatMap(({ members, path }) => members.map((host) => ({ host, path }))),
    uplinks: [...new Map(uplinks.map((uplink) => [keyOf(uplink.path), uplink])).values()],
  };
}
