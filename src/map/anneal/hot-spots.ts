import { type Network, routeBetween } from '../../fabric/network.js';
import { sum } from '../../support/arrays.js';
import type { ExchangeGraph } from '../graph.js';

interface Links {
  network: Network;
  costs: { heatOf(link: number): number };
}

export interface Heat {
  /** By group: how much its traffic adds to the busiest links. */
  total: Float64Array;
  /** By node: the mean heat that one of its bytes meets after leaving its leaf. */
  routePrice: Float64Array;
}

/** A list of groups in which each appears as often as its traffic adds to the busiest links. */
export function hotGroups({ total: heat }: Heat, offset: number): Int32Array {
  const step = sum(heat) / heat.length;
  const list = new Int32Array(heat.length);
  for (let index = 0, group = 0, reached = heat[0]; index < list.length; index++) {
    while (reached < (index + offset) * step && group < heat.length - 1) reached += heat[++group];
    list[index] = group;
  }
  return list;
}

export function heatOfGroups(groups: ExchangeGraph, nodeOf: Int32Array, { network, costs }: Links): Heat {
  const heat = { total: new Float64Array(groups.size), routePrice: new Float64Array(groups.size) };
  const ofLink = network.slowness.map((_, link) => costs.heatOf(link));
  for (let group = 0; group < groups.size; group++) addHeat(heat, group, groups, nodeOf, network, ofLink);
  return heat;
}

function addHeat(
  { total, routePrice }: Heat,
  group: number,
  { start, neighbours, weights, sent }: ExchangeGraph,
  nodeOf: Int32Array,
  network: Network,
  ofLink: Float64Array,
): void {
  const { leafOf, nodeCount } = network;
  const node = nodeOf[group];
  let between = 0;
  let offLeaf = 0;
  for (let edge = start[group]; edge < start[group + 1]; edge++) {
    const other = nodeOf[neighbours[edge]];
    const back = weights[edge] - sent[edge];
    total[group] += sent[edge] * ofLink[node] + back * ofLink[nodeCount + node];
    if (leafOf[other] === leafOf[node]) continue;
    between +=
      sent[edge] * heatOnRoute(network, ofLink, node, other) + back * heatOnRoute(network, ofLink, other, node);
    offLeaf += weights[edge];
  }
  total[group] += between;
  routePrice[node] = between / (offLeaf || 1);
}

function heatOnRoute(network: Network, ofLink: Float64Array, source: number, target: number): number {
  const { routeStart, routeLinks, routeShares } = network;
  const route = routeBetween(network, source, target);
  let heat = 0;
  for (let step = routeStart[route]; step < routeStart[route + 1]; step++)
    heat += ofLink[routeLinks[step]] * (routeShares ? routeShares[step] : 1);
  return heat;
}
