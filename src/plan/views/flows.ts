import { routeBetween } from '../../fabric/network.js';
import type { Traffic } from '../../pattern/traffic.js';
import { bucketsOf } from '../../support/arrays.js';
import type { Routing } from '../routing.js';
import type { Flows } from './views.js';

const FLOWS_IN_ALL = 8000;
const MOST_FLOWS_A_LINK = 64;
/** Beyond this an all-to-all has too many pairs to walk, and they are all alike. */
const MOST_ENDS_OF_ALLTOALL = 1024;

/** The heaviest flows on each of these links. The fewer the links, the more are kept of each. */
export function heaviestFlows(traffic: Traffic, routing: Routing, links: readonly number[]): Flows[] {
  const { network, nodeOfEnd } = routing;
  const { routeStart, routeLinks, routeShares, nodeCount } = network;
  const most = Math.min(MOST_FLOWS_A_LINK, Math.ceil(FLOWS_IN_ALL / links.length));
  const lists = links.map((): Flows => ({ sources: [], targets: [], bytes: [] }));
  const listOfLink = new Int32Array(network.fabricLink.length).fill(-1);
  for (const [list, link] of links.entries()) listOfLink[link] = list;
  const offer = (link: number, source: number, target: number, bytes: number): void => {
    if (listOfLink[link] >= 0)
      keepIfHeavy(lists[listOfLink[link]], most, nodeOfEnd[source], nodeOfEnd[target], Math.round(bytes));
  };
  forEachFlow(traffic, routing, (source, target, bytes) => {
    offer(source, source, target, bytes);
    offer(nodeCount + target, source, target, bytes);
    const route = routeBetween(network, source, target);
    for (let step = routeStart[route]; step < routeStart[route + 1]; step++)
      offer(routeLinks[step], source, target, bytes * (routeShares?.[step] ?? 1));
  });
  return lists;
}

/** Sums the ranks' traffic for each pair of ends on different nodes. */
function forEachFlow(
  { start, targets, bytes, everyPair }: Traffic,
  { endOfRank, nodeOfEnd }: Routing,
  visit: (source: number, target: number, bytes: number) => void,
): void {
  const ends = nodeOfEnd.length;
  const ranks = bucketsOf(endOfRank, ends);
  const sizeOf = (end: number): number => ranks.start[end + 1] - ranks.start[end];
  for (let source = 0; source < ends; source++) {
    const sent = new Map<number, number>();
    if (everyPair > 0 && ends <= MOST_ENDS_OF_ALLTOALL)
      for (let target = 0; target < ends; target++) sent.set(target, everyPair * sizeOf(source) * sizeOf(target));
    for (const rank of ranks.members.subarray(ranks.start[source], ranks.start[source + 1])) {
      for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
        const target = endOfRank[targets[entry]];
        sent.set(target, (sent.get(target) ?? 0) + bytes[entry]);
      }
    }
    for (const [target, total] of sent) if (nodeOfEnd[target] !== nodeOfEnd[source]) visit(source, target, total);
  }
}

function keepIfHeavy(flows: Flows, most: number, source: number, target: number, bytes: number): void {
  if (bytes <= (flows.bytes[most - 1] ?? 0)) return;
  const place = flows.bytes.findLastIndex((other) => other >= bytes) + 1;
  const insert = (column: number[], value: number): void => {
    column.splice(place, 0, value);
    column.splice(most);
  };
  insert(flows.sources, source);
  insert(flows.targets, target);
  insert(flows.bytes, bytes);
}
