import { compressHostlist } from '../input/hostlist.js';
import { tally } from '../support/arrays.js';
import { ADAPTER, CoverageError, type Fabric } from './fabric.js';
import { type Cluster, recoverHierarchy } from './hierarchy.js';
import { hostsByIsland } from './islands.js';
import { buildNetwork, type Network } from './network.js';

export interface FabricSummary {
  hosts: string[];
  switches: string[];
  routes: 'tables' | 'modelled';
  /** Switches that have hosts. */
  leaves: number;
  adapterPorts: number;
  adapterPortsWithoutHost: number;
  hostsWithSeveralPorts: number;
  switchCables: number;
  cablesByRate: { rate: number; cables: number }[];
  blocks?: Fabric['blocks'];
  shape?: Fabric['shape'];
  /** One tree for each disjoint part of the fabric. */
  hierarchy: HostCluster[];
}

/** Hosts that are at most `diameter` switches apart. */
export interface HostCluster {
  hosts: string;
  size: number;
  diameter: number;
  children: HostCluster[];
}

export function summariseFabric(fabric: Fabric): FabricSummary {
  const cables = fabric.links.filter((_, index) => index % 2 === 0);
  const hostPorts = [...fabric.hosts.values()];
  const rates = [...tally(cables.flatMap(({ rate }) => rate ?? []))].sort(([a], [b]) => b - a);
  return {
    hosts: [...fabric.hosts.keys()],
    switches: fabric.switches.map(({ name }) => name),
    routes: fabric.tables ? 'tables' : 'modelled',
    leaves: new Set(hostPorts.flat().map((adapter) => adapter.switch)).size,
    adapterPorts: fabric.adapters.length,
    adapterPortsWithoutHost: fabric.adapters.filter(({ host }) => host === undefined).length,
    hostsWithSeveralPorts: hostPorts.filter((ports) => ports.length > 1).length,
    switchCables: cables.filter(({ from }) => from !== ADAPTER).length,
    cablesByRate: rates.map(([rate, count]) => ({ rate, cables: count })),
    blocks: fabric.blocks,
    shape: fabric.shape,
    hierarchy: hierarchyOf(fabric),
  };
}

/** One tree for each disjoint part of the fabric. */
export function hierarchyOf(fabric: Fabric): HostCluster[] {
  return hostsByIsland(fabric).map((hosts) => nameCluster(recoverHierarchy(networkOf(fabric, hosts)), hosts));
}

function networkOf(fabric: Fabric, hosts: string[]): Network {
  try {
    return buildNetwork(fabric, hosts);
  } catch (error) {
    if (!(error instanceof CoverageError)) throw error;
    // Reading the tables has already said which hosts lack routes; the cables still show their place.
    return buildNetwork({ ...fabric, tables: undefined }, hosts);
  }
}

function nameCluster({ nodes, diameter, children }: Cluster, hosts: string[]): HostCluster {
  return {
    hosts: compressHostlist(nodes.toSorted((a, b) => a - b).map((node) => hosts[node])),
    size: nodes.length,
    diameter,
    children: diameter > 1 ? children.map((child) => nameCluster(child, hosts)) : [],
  };
}
