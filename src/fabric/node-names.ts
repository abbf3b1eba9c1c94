import { sortHosts } from '../input/hostlist.js';
import { groupBy } from '../support/arrays.js';
import { type Adapter, type Fabric, hostFinder, isCabling } from './fabric.js';

/** Slurm's `NodeName` and `NodeHostname` of one node. */
export interface NodeName {
  node: string;
  host: string;
  /** What a cloud may call it: its instance id, and the private name that goes with its address. */
  aliases?: string[];
}

export function isInstanceId(name: string): boolean {
  return /^i-[\da-f]{8,17}$/.test(name);
}

export function lacksAny(fabric: Fabric, nodes: readonly string[]): boolean {
  return !fabric.flat && nodes.map(hostFinder(fabric)).includes(undefined);
}

/** The same fabric, with its hosts called as Slurm calls them. A host that runs several nodes keeps its own name. */
export function renameHosts(fabric: Fabric, names: readonly NodeName[]): Fabric {
  const find = hostFinder(fabric);
  // Cabling always has host names, but a file in Slurm's formats may well have Slurm's.
  const isByHost = isCabling(fabric);
  const ownName = ({ node, host, aliases = [] }: NodeName): string | undefined =>
    [...(isByHost ? [host, node] : [node, host]), ...aliases].map(find).find(Boolean)?.[0].host;
  const nodeOf = new Map(
    [...groupBy(names, ownName)].flatMap(([host, nodes]) =>
      host !== undefined && nodes.length === 1 ? [[host, nodes[0].node]] : [],
    ),
  );
  if ([...nodeOf].every(([host, node]) => host === node)) return fabric;
  const taken = new Set(nodeOf.values());
  const rename = (host: string): string | undefined => nodeOf.get(host) ?? (taken.has(host) ? undefined : host);
  const renamed = new Map(
    fabric.adapters.map((adapter) => [adapter, { ...adapter, host: adapter.host && rename(adapter.host) }]),
  );
  const hosts = new Map<string, Adapter[]>();
  for (const [host, adapters] of fabric.hosts) {
    const name = rename(host);
    if (name !== undefined)
      hosts.set(
        name,
        adapters.flatMap((adapter) => renamed.get(adapter) ?? []),
      );
  }
  const { tables, domains } = fabric;
  return {
    ...fabric,
    adapters: [...renamed.values()],
    hosts: new Map(sortHosts(hosts.keys()).map((name) => [name, hosts.get(name) ?? []])),
    domains: domains?.map((members) => members.flatMap((host) => rename(host) ?? [])),
    tables: tables && { ...tables, unrouted: tables.unrouted?.flatMap((host) => rename(host) ?? []) },
  };
}
