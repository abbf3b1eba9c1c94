import { ADAPTER, type Fabric } from '../fabric/fabric.js';
import { addFlow, type Network } from '../fabric/network.js';
import { fixedLoads, linkLoads, type Metrics, metricsOf } from '../map/metrics.js';
import type { MappingProblem, Placement } from '../map/problem.js';
import { sumTraffic, type Traffic } from '../pattern/traffic.js';
import { groupBy, minimumBy, range } from '../support/arrays.js';
import type { Plan } from './plan.js';

/** One placement's traffic, laid on the network. The network's ends are nodes, or on several rails their adapters. */
export interface Routing {
  network: Network;
  placement: Placement;
  traffic: Traffic;
  endOfRank: Int32Array;
  nodeOfEnd: Int32Array;
  load: Float64Array;
  metrics: Metrics;
  /** Set if this node's NVLink is busier than any link of the fabric. */
  boundByNvlinkOf?: number;
}

/** Where the names of a routing's links come from. */
export interface Site {
  fabric: Fabric;
  hosts: readonly string[];
}

export function routeByNode(problem: MappingProblem, placement: Placement): Routing {
  const { network } = problem;
  const traffic = trafficUnder(problem, placement);
  const load = linkLoads({ ...problem, traffic }, placement);
  const nodeOfEnd = range(network.nodeCount);
  return { network, placement, traffic, endOfRank: placement, nodeOfEnd, load, metrics: metricsOf(network, load) };
}

/** All of a job's traffic, as it is sent under this placement. */
export function trafficUnder({ traffic, phasing }: MappingProblem, placement: Placement): Traffic {
  if (!phasing?.hasLeaders(placement)) return traffic;
  const parts = phasing.under(placement).map((phase) => phase.traffic);
  return sumTraffic(parts, traffic.ranks);
}

/** The link loads of any traffic, when each rank sends and receives by its end of the network. */
export function loadsOn(ends: Omit<Routing, 'traffic' | 'load' | 'metrics'>, traffic: Traffic): Float64Array {
  const { network, placement, endOfRank, nodeOfEnd } = ends;
  const capacity = new Int32Array(nodeOfEnd.length);
  for (const end of endOfRank) capacity[end]++;
  const load = fixedLoads({ traffic, network, capacity });
  // An all-to-all was counted between all adapters, but those of one node do not use the network to reach each other.
  for (const ofNode of groupBy(nodeOfEnd.keys(), (end) => nodeOfEnd[end]).values()) {
    for (const a of ofNode)
      for (const b of ofNode) if (a !== b) addFlow(network, load, a, b, -traffic.everyPair * capacity[a] * capacity[b]);
  }
  const { start, targets, bytes } = traffic;
  for (let rank = 0; rank < placement.length; rank++) {
    for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
      if (placement[targets[entry]] !== placement[rank])
        addFlow(network, load, endOfRank[rank], endOfRank[targets[entry]], bytes[entry]);
    }
  }
  return load;
}

export function busiestLinkOn(routing: Routing, traffic: Traffic): number {
  return metricsOf(routing.network, loadsOn(routing, traffic)).busiestLink;
}

/** Of equals it names a node's own link, because no other route would relieve that. */
export function bottleneckOf(site: Site, routing: Routing): Plan['bottleneck'] {
  const { boundByNvlinkOf: node } = routing;
  if (node !== undefined) return { link: `${site.hosts[node]} to its NVLink domain`, joinsSwitches: false };
  const link = busiestOf(routing, routing.load.keys());
  return { link: nameLink(site, routing, link), joinsSwitches: link >= 2 * routing.network.nodeCount };
}

export function congestionOf({ load, network }: Routing, link: number): number {
  return load[link] * network.slowness[link];
}

export function busiestOf(routing: Routing, links: Iterable<number>): number {
  return minimumBy(links, (link) => -congestionOf(routing, link));
}

export function nameLink({ fabric, hosts }: Site, { network, nodeOfEnd }: Routing, link: number): string {
  const { from, to, port } = fabric.links[network.fabricLink[link]];
  const nameOf = (end: number): string =>
    end === ADAPTER ? hosts[nodeOfEnd[link % network.nodeCount]] : fabric.switches[end].name;
  // Slurm's files name no ports, so there the numbers are our own.
  const hasPort = from !== ADAPTER && fabric.switches[from].guid !== undefined;
  return `${nameOf(from)}${hasPort ? ` port ${port}` : ''} to ${nameOf(to)}`;
}
