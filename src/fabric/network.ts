import { groupBy } from '../support/arrays.js';
import { attachHosts } from './attach.js';
import { type Adapter, type Fabric, usualRate } from './fabric.js';
import { modelledRoutes, type RouteTable, tableRoutes } from './route-table.js';
import { layOutTorus, type TorusLayout } from './torus-layout.js';

/**
 * The part of a fabric that one job uses, as flat arrays. With `n` nodes, link `i` leaves node `i`, link `n + i`
 * enters it, and the links from `2n` on join switches. A leaf is any switch that has one of the job's nodes.
 */
export interface Network extends RouteTable {
  nodeCount: number;
  leafCount: number;
  leafOf: Int32Array;
  /** The fabric's usual link rate divided by this link's. */
  slowness: Float64Array;
  /** Set where the fabric has a shape. A dragonfly's groups show in the lengths of its routes. */
  shape?: ({ kind: 'torus' } & TorusLayout) | { kind: 'dragonfly' };
}

export function buildNetwork(fabric: Fabric, hosts: readonly string[]): Network {
  return networkBetween(fabric, attachHosts(fabric, hosts));
}

/** The network in which each of these adapters is a node. */
export function networkBetween(fabric: Fabric, adapters: Adapter[]): Network {
  const leaves = [...groupBy(adapters, (adapter) => adapter.switch).keys()];
  const leafIndex = new Map(leaves.map((leaf, index) => [leaf, index]));
  const leafOf = Int32Array.from(adapters, (adapter) => leafIndex.get(adapter.switch) ?? 0);
  const routes = fabric.tables
    ? tableRoutes(fabric, fabric.tables, adapters, leaves)
    : modelledRoutes(fabric, adapters, leaves, leafOf);
  const usual = usualRate(fabric) ?? 1;
  const slowness = Float64Array.from(routes.fabricLink, (link) => usual / (fabric.links[link].rate ?? usual));
  return {
    ...routes,
    nodeCount: adapters.length,
    leafCount: leaves.length,
    leafOf,
    slowness,
    shape: shapeAt(fabric, adapters),
  };
}

function shapeAt({ shape }: Fabric, adapters: Adapter[]): Network['shape'] {
  return shape?.kind === 'torus' ? { kind: 'torus', ...layOutTorus(shape, adapters) } : shape && { kind: shape.kind };
}

/** The row of the route table for traffic from one node to another. */
export function routeBetween(network: Network, source: number, target: number): number {
  return network.destinationOf[target] * network.leafCount + network.leafOf[source];
}

/** Switches crossed from one node to another: 0 on the same node, 1 on the same leaf, then 3, 5 and so on in a tree. */
export function switchesBetween(network: Network, source: number, target: number): number {
  return source === target ? 0 : network.routeHops[routeBetween(network, source, target)] + 1;
}

/** Adds `bytes` to the load of every link on the way from one node to another. */
export function addFlow(network: Network, load: Float64Array, source: number, target: number, bytes: number): void {
  load[source] += bytes;
  load[network.nodeCount + target] += bytes;
  addRouteLoad(network, load, routeBetween(network, source, target), bytes);
}

export function addRouteLoad(network: Network, load: Float64Array, route: number, bytes: number): void {
  const { routeStart, routeLinks, routeShares } = network;
  for (let step = routeStart[route]; step < routeStart[route + 1]; step++) {
    load[routeLinks[step]] += routeShares ? bytes * routeShares[step] : bytes;
  }
}
