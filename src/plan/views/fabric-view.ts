import type { Traffic } from '../../pattern/traffic.js';
import { sum } from '../../support/arrays.js';
import { busiestOf, congestionOf, nameLink, type Routing, type Site } from '../routing.js';
import { heaviestFlows } from './flows.js';
import { skeletonOf } from './skeleton.js';
import type { FabricView } from './views.js';

export function viewFabric(site: Site, traffic: Traffic, routing: Routing): FabricView {
  const { vertices, lines } = skeletonOf(site, routing);
  const busiest = lines.map(({ members }) => busiestOf(routing, members));
  const flows = heaviestFlows(traffic, routing, busiest);
  // Taking a node's own pairs out of an all-to-all can leave a rounding error below zero.
  const whole = (bytes: number): number => Math.max(0, Math.round(bytes));
  return {
    vertices,
    lines: lines.map(({ from, to, members }, line) => ({
      from,
      to,
      links: sum(members.map((link) => routing.network.copies[link])),
      name: nameLink(site, routing, busiest[line]),
      bytes: whole(routing.load[busiest[line]]),
      load: whole(congestionOf(routing, busiest[line])),
      flows: flows[line],
    })),
  };
}
