// The default binder. Unlike MAGC it moves a rank's cores, GPU and adapter together, and weighs CPU traffic, GPU traffic
// and traffic to other nodes at once, on the links that each really takes.
import { DOMAIN_DEPTH, type Hardware, pathToCores, type TreeLink } from '../../hardware/hardware.js';
import { cutOf, exchangeGraphOf } from '../../map/graph.js';
import { fillNodes } from '../../map/methods/in-order.js';
import { type PartTree, partition } from '../../map/partition/partition.js';
import type { Traffic } from '../../pattern/traffic.js';
import { groupBy, minimumBy, range } from '../../support/arrays.js';
import type { Assignment } from '../assignment.js';
import { assignGreedily } from '../greedy.js';
import { matrixOf, trafficAmong } from '../local-traffic.js';
import type { NodeBinder, NodeKind, NodeTraffic } from '../node-binder.js';
import { searchAssignment } from '../search.js';
import { originOf, type Seat } from '../seats.js';
import { type LinkRoute, Wiring } from '../wiring.js';

/** Up to this many ranks, the search itself finds the best. */
const SOLVED_EXACTLY = 8;

/** The seats that share a GPU or, where there is none, a NUMA domain. */
type Station = Seat[];

export function auto({ hardware, seats }: NodeKind): NodeBinder {
  const stations = [...groupBy(seats, ({ gpus, cores }) => gpus[0]?.index ?? cores[0]?.numa).values()];
  const sizes = Int32Array.from(stations, ({ length }) => length);
  const { slowness, cpuRoutes, gpuRoutes } = wire(hardware, stations);
  const kinds = [...sizes];
  const tree = treeOf(stations.map(([seat]) => originOf(seat).map(({ id }) => id)));
  const inGpuOrder = Int32Array.from(stations.keys()).sort(
    (a, b) => (stations[a][0].gpus[0]?.index ?? a) - (stations[b][0].gpus[0]?.index ?? b),
  );
  const ranks = [...seats.keys()];
  return (traffic, work) => {
    const isOneEach = stations.length === seats.length;
    const allTraffic = (): Traffic => trafficAmong(ranks, traffic.cpu, traffic.gpu);
    const groupOf = isOneEach ? range(seats.length) : split(allTraffic(), sizes, tree);
    const size = stations.length;
    const layers = [
      { bytes: matrixOf(traffic.gpu, groupOf, size), routes: gpuRoutes },
      { bytes: matrixOf(traffic.cpu, groupOf, size), routes: cpuRoutes },
    ].filter(({ bytes }) => bytes.some((value) => value > 0));
    const problem: Assignment = { size, slowness, kinds, layers };
    const starts = isOneEach ? [range(size), inGpuOrder] : [range(size)];
    if (isOneEach && size > SOLVED_EXACTLY)
      starts.push(partition(exchangeGraphOf(allTraffic()), sizes, { seed: 0, tree }));
    const stationOf = searchAssignment(problem, [...starts, assignGreedily(problem)], work);
    const chosen: Seat[] = [];
    for (const [group, members] of groupBy(ranks, (rank) => groupOf[rank])) {
      for (const [index, seat] of shareAdapters(stations[stationOf[group]], members, traffic).entries())
        chosen[members[index]] = seat;
    }
    return traffic.cpu.flows.length > 0 ? tradeCores(chosen, traffic) : chosen;
  };
}

function wire(
  hardware: Hardware,
  stations: Station[],
): { slowness: number[]; cpuRoutes: LinkRoute[]; gpuRoutes: LinkRoute[] } {
  const wiring = new Wiring(hardware);
  const domains = stations.map((station) => pathToCores(station.flatMap(({ cores }) => cores)).slice(0, DOMAIN_DEPTH));
  const routes = (
    between: (from: number, to: number) => LinkRoute,
    origin: (station: number) => TreeLink[],
  ): LinkRoute[] =>
    stations.flatMap(([{ adapter }], from) =>
      stations.map((_, to) =>
        from !== to ? between(from, to) : adapter ? wiring.thereAndBack(origin(from), adapter.path) : [],
      ),
    );
  const overCores = (from: number, to: number): LinkRoute => wiring.alongTree(domains[from], domains[to]);
  const overGpus = (from: number, to: number): LinkRoute =>
    wiring.betweenGpus(stations[from][0].gpus[0], stations[to][0].gpus[0]);
  const cpuRoutes = routes(overCores, (station) => domains[station]);
  const gpuRoutes = routes(hardware.gpus.length > 0 ? overGpus : overCores, (station) =>
    originOf(stations[station][0]),
  );
  return { slowness: wiring.slowness, cpuRoutes, gpuRoutes };
}

/** Groups of these sizes with a small cut. Rank order stays unless something is better. */
function split(traffic: Traffic, sizes: Int32Array, tree: PartTree): Int32Array {
  const inOrder = fillNodes(sizes.keys(), sizes);
  if (traffic.targets.length === 0 || sizes.length === 1) return inOrder;
  const graph = exchangeGraphOf(traffic);
  return minimumBy([inOrder, partition(graph, sizes, { seed: 0, tree })], (groupOf) => cutOf(graph, groupOf));
}

/** Nests the indices of paths by the steps that they share. */
function treeOf(paths: string[][], members = [...paths.keys()], depth = 0): PartTree {
  if (members.every((member) => paths[member].length <= depth)) return members;
  return [...groupBy(members, (member) => paths[member][depth]).values()].map((group) =>
    treeOf(paths, group, depth + 1),
  );
}

/** A station's seats for its ranks, with its adapters dealt out so that each carries about as many bytes. */
function shareAdapters(station: Station, ranks: number[], { cpu, gpu }: NodeTraffic): Seat[] {
  const pools = [...groupBy(station, ({ adapter }) => adapter)].map(([adapter, { length }]) => ({
    adapter,
    left: length,
    bytes: 0,
  }));
  const bytes = ranks.map((rank) => cpu.offNode[rank] + gpu.offNode[rank]);
  if (pools.length === 1 || bytes.every((value) => value === 0)) return station;
  const seats = [...station];
  for (const index of [...ranks.keys()].sort((a, b) => bytes[b] - bytes[a])) {
    const pool = minimumBy(pools, ({ left, bytes: carried }) => (left > 0 ? carried : Number.POSITIVE_INFINITY));
    pool.left--;
    pool.bytes += bytes[index];
    seats[index] = { ...station[index], adapter: pool.adapter };
  }
  return seats;
}

/** Ranks whose GPUs are equally near to the same cores may trade those cores, to share caches with their partners. */
function tradeCores(seats: Seat[], { cpu }: NodeTraffic): Seat[] {
  const traded = [...seats];
  const classOf = ({ cores, gpus }: Seat): string =>
    `${cores[0]?.numa} ${cores.at(-1)?.numa} ${gpus.map(({ cpus }) => `${cpus[0]}+${cpus.length}`)}`;
  for (const ranks of groupBy(seats.keys(), (rank) => classOf(seats[rank])).values()) {
    const caches = [...groupBy(ranks, (rank) => seats[rank].cores[0]?.caches[0]).values()];
    if (caches.length === 1 || caches.length === ranks.length) continue;
    const sizes = Int32Array.from(caches, ({ length }) => length);
    for (const [index, cache] of split(trafficAmong(ranks, cpu), sizes, [...sizes.keys()]).entries()) {
      const { cores, cpus } = seats[caches[cache].shift() ?? 0];
      traded[ranks[index]] = { ...seats[ranks[index]], cores, cpus };
    }
  }
  return traded;
}
