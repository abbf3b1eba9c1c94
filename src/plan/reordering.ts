import type { Fabric } from '../fabric/fabric.js';
import { type Cluster, recoverHierarchy } from '../fabric/hierarchy.js';
import type { Network } from '../fabric/network.js';
import { auto } from '../map/methods/auto.js';
import { isBetter, measure } from '../map/metrics.js';
import type { MappingProblem } from '../map/problem.js';
import { fingerprintOf } from '../pattern/fingerprint.js';
import { trafficOfGraph } from '../pattern/neighbour-graph.js';
import type { Pattern } from '../pattern/pattern.js';
import { movedRanks, type Profile } from '../pattern/profile/profile.js';
import { graphOfTopology } from '../pattern/profile/topology-graph.js';
import type { Traffic } from '../pattern/traffic.js';
import { bucketsOf, range, tally } from '../support/arrays.js';
import { silence } from '../support/notices.js';
import { connect } from './connect.js';
import { type GraphOrder, isPlacedForTraffic, type Plan, type Reordering } from './plan.js';

/** A graph that the program may make, with the world rank of each process that it is made on. */
interface Candidate {
  traffic: Traffic;
  members: number[];
}

export async function planReordering(
  plan: Plan,
  problem: MappingProblem,
  patterns: Pattern[],
  fabric?: Fabric,
): Promise<Reordering> {
  const profiles = patterns.flatMap(({ profile }) => profile ?? []);
  const keepsRanks = isPlacedForTraffic(plan) && problem.traffic.targets.length > 0 && !profiles.some(movedRanks);
  const everyone = [...range(plan.ranks.length)];
  const described = patterns.filter(({ profile }) => !profile).map((pattern) => pattern.generate(everyone.length));
  const candidates = [
    ...described.filter(({ ranks }) => ranks === everyone.length).map((traffic) => ({ traffic, members: everyone })),
    ...profiles.flatMap(graphsOf),
  ];
  const graphs: GraphOrder[] = [];
  for (const candidate of keepsRanks ? [] : candidates)
    graphs.push(...(await orderGraph(candidate, plan, problem, fabric)));
  return { keepsRanks, groups: switchGroups(problem.network), graphs };
}

function graphsOf(profile: Profile): Candidate[] {
  return profile.topologies
    .filter(({ kind, mayReorder }) => mayReorder && kind !== 'cartesian')
    .map((topology) => ({
      traffic: trafficOfGraph(graphOfTopology(topology, profile)),
      members: topology.vertices.toSorted((a, b) => a.formerRank - b.formerRank).map(({ player }) => player),
    }));
}

/** Maps the graph onto its members' nodes. Gives nothing if they do as well where they are. */
async function orderGraph(
  { traffic, members }: Candidate,
  plan: Plan,
  whole: MappingProblem,
  fabric?: Fabric,
): Promise<GraphOrder[]> {
  const hosts = members.map((rank) => plan.ranks[rank].host);
  const counts = tally(hosts);
  if (counts.size < 2 || traffic.targets.length === 0) return [];
  const nodeOf = new Map([...counts.keys()].map((host, node) => [host, node]));
  const present = Int32Array.from(hosts, (host) => nodeOf.get(host) ?? 0);
  const { network } = connect({ fabric }, [...counts.keys()], silence);
  const capacity = Int32Array.from(counts.values());
  const problem = { ...whole, traffic, phasing: undefined, network, capacity, notices: silence };
  const wanted = await auto(problem);
  if (!isBetter(measure(problem, wanted), measure(problem, present))) return [];
  const [processes, played] = [present, wanted].map((placement) => bucketsOf(placement, counts.size).members);
  const vertices = new Array<number>(members.length);
  for (const [seat, process] of processes.entries()) vertices[process] = played[seat];
  return [{ fingerprint: fingerprintOf(traffic), members, vertices }];
}

/** Each group is named by its first node. A node that is alone at some distance is a group of its own there. */
function switchGroups(network: Network): number[][] {
  const clusters: Cluster[] = [recoverHierarchy(network)];
  for (const { children } of clusters) clusters.push(...children.filter((child) => child.children.length > 0));
  const diameters = [...new Set(clusters.map(({ diameter }) => diameter))].sort((a, b) => a - b).slice(0, -1);
  const groups = Array.from({ length: network.nodeCount }, (_, node) => diameters.map(() => node));
  // The widest come first in the list, and must be the last to be written.
  for (const { nodes, diameter } of clusters.reverse())
    for (const [level, reach] of diameters.entries())
      if (diameter <= reach) for (const node of nodes) groups[node][level] = nodes[0];
  return groups;
}
