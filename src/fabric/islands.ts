import { UndirectedGraph } from 'graphology';
import { connectedComponents } from 'graphology-components';
import { groupBy } from '../support/arrays.js';
import { ADAPTER, type Fabric } from './fabric.js';

/** Numbers the disjoint parts of a fabric and gives the part of each switch. Hosts do not forward, so they join none. */
export function islandOfSwitch({ switches, links }: Fabric): Int32Array {
  const graph = new UndirectedGraph();
  for (const index of switches.keys()) graph.addNode(index);
  for (const { from, to } of links) if (from !== ADAPTER && from < to) graph.mergeEdge(from, to);
  const island = new Int32Array(switches.length);
  for (const [number, members] of connectedComponents(graph).entries()) {
    for (const member of members) island[Number(member)] = number;
  }
  return island;
}

/** The hosts of each disjoint part that has any, by their first adapter. */
export function hostsByIsland(fabric: Fabric): string[][] {
  const island = islandOfSwitch(fabric);
  const groups = groupBy(fabric.hosts, ([, [first]]) => island[first.switch]);
  return [...groups.values()].map((hosts) => hosts.map(([name]) => name));
}
