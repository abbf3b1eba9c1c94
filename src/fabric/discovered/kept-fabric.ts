import { describeHosts, sortHosts } from '../../input/hostlist.js';
import { groupBy } from '../../support/arrays.js';
import { type Fabric, isCabling } from '../fabric.js';
import { buildPaths } from '../paths/build-paths.js';
import type { Paths } from '../paths/paths.js';
import type { KeptFabric } from './merge.js';
import { areKnownApart } from './merge-leaves.js';

const ORIGIN = 'splace fabric discover';

/** Such a fabric may lack any part of the cluster, and Slurm knows nothing of its switches. */
export function isKept(fabric: Fabric | undefined): boolean {
  return fabric?.origin === ORIGIN;
}

/** Whether a site's topology only declares that all hosts share a switch, as many do that have never described theirs. */
export function isOneSwitch(fabric: Fabric): boolean {
  const leaves = new Set(fabric.adapters.map((adapter) => adapter.switch));
  return leaves.size <= 1 && !fabric.blocks && !fabric.domains && !isCabling(fabric);
}

/**
 * What is known of a job's nodes, or without any of all hosts, and the one line that tells the user what is only assumed.
 * Nothing if none of the nodes is known.
 */
export function keptFabricFor(
  kept: KeptFabric,
  nodes: readonly string[],
): { fabric: Fabric; note: string } | undefined {
  const { paths, discoveries } = kept;
  const known = new Set(paths.hosts.map(({ host }) => host));
  const wanted = new Set(nodes.length > 0 ? nodes : known);
  const unknown = sortHosts(wanted).filter((host) => !known.has(host));
  if (unknown.length === wanted.size) return undefined;
  const day = discoveries[discoveries.length - 1].foundAt.slice(0, 10);
  const isFlat = paths.shape === 'flat';
  const pair = isFlat ? strangersAmong(kept, wanted) : leavesNeverCompared(kept, wanted);
  const note = [
    isFlat
      ? `\`${ORIGIN}\` found no structure, last on ${day}`
      : `using the topology that \`${ORIGIN}\` found, last on ${day}`,
    unknown.length > 0 && `it lacks ${describeHosts(unknown)}, taken to share one switch`,
    pair &&
      `${pair.join(' and ')} were never examined together, and are taken to ${isFlat ? 'share a switch' : 'be on different leaves'}`,
  ];
  return { fabric: buildPaths(withUnknown(paths, unknown), ORIGIN), note: note.filter(Boolean).join('; ') };
}

/**
 * On the root, unknown hosts share no uplink with known ones. A dragonfly has no root, so its paths then serve as a tree.
 * NVLink domains are left out, since a host that none lists would count as one of its own.
 */
function withUnknown(paths: Paths, unknown: string[]): Paths {
  if (unknown.length === 0) return paths;
  const known = paths.hosts.map((entry) => ({ ...entry, domain: undefined }));
  const shape = paths.shape === 'flat' ? 'flat' : 'tree';
  return { ...paths, shape, hosts: [...known, ...unknown.map((host) => ({ host, path: [] }))] };
}

/** Two of these hosts of which no discovery says whether they share a leaf, if there are such. */
function leavesNeverCompared({ leaves }: KeptFabric, wanted: Set<string>): string[] | undefined {
  const used = leaves.flatMap((leaf) => {
    const [host] = sortHosts([...leaf.hosts].filter((member) => wanted.has(member)));
    return host === undefined ? [] : { leaf, host };
  });
  // Named leaves are all apart, and there may be thousands of them.
  for (const a of used.filter(({ leaf }) => leaf.name === undefined)) {
    const b = used.find((other) => !areKnownApart(a.leaf, other.leaf));
    if (b) return sortHosts([a.host, b.host]);
  }
  return undefined;
}

/** Two of these hosts that were never in one discovery, if there are such. */
function strangersAmong({ discoveries }: KeptFabric, wanted: Set<string>): string[] | undefined {
  const sets = discoveries.map(({ paths }) => new Set(paths.hosts.map(({ host }) => host)));
  // Hosts that were in the same discoveries need only one to stand for them.
  const kinds = groupBy(sortHosts(wanted), (host) => sets.flatMap((set, index) => (set.has(host) ? index : [])).join());
  const hosts = [...kinds].flatMap(([kind, [first]]) => (kind === '' ? [] : first));
  for (const a of hosts) {
    const b = hosts.find((other) => !sets.some((set) => set.has(a) && set.has(other)));
    if (b) return [a, b];
  }
  return undefined;
}
