import { type Network, routeBetween } from '../../fabric/network.js';
import { sum } from '../../support/arrays.js';
import type { ExchangeGraph } from '../graph.js';

interface Heat {
  network: Network;
  costs: { heatOf(link: number): number };
}

/** A list of groups in which each appears as often as its traffic adds to the busiest links. */
export function hotGroups(groups: ExchangeGraph, nodeOf: Int32Array, links: Heat, offset: number): Int32Array {
  const heat = heatOfGroups(groups, nodeOf, links);
  const step = sum(heat) / groups.size;
  const list = new Int32Array(groups.size);
  for (let index = 0, group = 0, reached = heat[0]; index < list.length; index++) {
    while (reached < (index + offset) * step && group < groups.size - 1) reached += heat[++group];
    list[index] = group;
  }
  return list;
}

function heatOfGroups(
  { size, start, neighbours, sent }: ExchangeGraph,
  nodeOf: Int32Array,
  { network, costs }: Heat,
): Float64Array {
  const { routeStart, routeLinks, routeShares, nodeCount } = network;
  const heat = new Float64Array(size);
  for (let group = 0; group < size; group++) {
    for (let edge = start[group]; edge < start[group + 1]; edge++) {
      const other = neighbours[edge];
      const route = routeBetween(network, nodeOf[group], nodeOf[other]);
      let between = 0;
      for (let step = routeStart[route]; step < routeStart[route + 1]; step++) {
        between += costs.heatOf(routeLinks[step]) * (routeShares ? routeShares[step] : 1);
      }
      heat[group] += sent[edge] * (between + costs.heatOf(nodeOf[group]));
      heat[other] += sent[edge] * (between + costs.heatOf(nodeCount + nodeOf[other]));
    }
  }
  return heat;
}
