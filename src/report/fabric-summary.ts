import type { Route } from '../fabric/route.js';
import type { Shape } from '../fabric/shape.js';
import type { FabricSummary, HostCluster } from '../fabric/summary.js';
import { describeHosts, expandHostlist } from '../input/hostlist.js';
import { tally } from '../support/arrays.js';
import { countOf, formatTable, printable } from './format.js';

const MOST_CHILDREN_SHOWN = 32;
const MODELS = {
  tree: 'spread evenly over the shortest paths',
  torus: 'along each axis in turn, or if adaptive over all shortest paths',
  dragonfly: 'straight, and if adaptive partly round by other groups',
};

/** `health` goes above the hierarchy, which can be long. */
export function describeFabric(summary: FabricSummary, health: string[] = []): string[] {
  const { hosts, switches, leaves, adapterPorts, adapterPortsWithoutHost, hostsWithSeveralPorts, blocks, hierarchy } =
    summary;
  const { shape } = summary;
  const rates = summary.cablesByRate.map(({ rate, cables }) => `${cables} at ${Number(rate.toFixed(2))}`);
  const facts = [
    ['Hosts', `${hosts.length}, ${hostsWithSeveralPorts} of them with several ports`],
    ['Switches', `${switches.length}, ${leaves} of them with hosts`],
    ['Adapter ports', `${adapterPorts}, ${adapterPortsWithoutHost} of them with no host name`],
    ['Switch cables', `${summary.switchCables}`],
    ...(rates.length > 0 ? [['Cable rates', rates.join(', ')]] : []),
    ...(blocks ? [['Blocks', `${blocks.names.length}, of sizes ${blocks.sizes.join(', ') || 'not stated'}`]] : []),
    ...(hierarchy.length > 1 ? [['Disjoint parts', `${hierarchy.length}`]] : []),
    ...(shape ? [['Shape', describeShape(shape)]] : []),
    ['Routes', summary.routes === 'tables' ? 'from forwarding tables' : `modelled: ${MODELS[shape?.kind ?? 'tree']}`],
  ];
  // The halves of a torus are the mapper's, and say nothing of the network.
  const clusters = shape?.kind === 'torus' ? hierarchy.map((whole) => ({ ...whole, children: [] })) : hierarchy;
  return [...formatTable(facts, 2), ...health, ...clusters.flatMap((cluster) => ['', ...describeCluster(cluster, '')])];
}

function describeShape(shape: Shape): string {
  if (shape.kind === 'dragonfly') return `a dragonfly of ${countOf(shape.groups, 'group')}`;
  const sizes = [...tally(shape.dims.map((dims) => `${dims.length === 1 ? 'ring' : 'torus'} of ${dims.join('x')}`))];
  return sizes.map(([size, count]) => (count === 1 ? `a ${size}` : `${count} times a ${size}`)).join(', ');
}

export function describeRoute({ source, target, routes, paths, hops }: Route): string[] {
  const how = routes === 'tables' ? 'by the forwarding tables' : `modelled: one of ${countOf(paths, 'shortest path')}`;
  const heading = printable(`${source} to ${target}: ${countOf(hops.length, 'switch', 'switches')}, ${how}`);
  const rows = hops.map((hop) => [hop.switch, hop.guid ?? '', hop.next, `${hop.port}`, `${hop.rate ?? ''}`]);
  return hops.length === 0
    ? [heading]
    : [heading, ...formatTable([['Switch', 'GUID', 'Next', 'Port', 'Rate'], ...rows], 3)];
}

function describeCluster({ hosts, size, diameter, children }: HostCluster, indent: string): string[] {
  const reach = diameter > 1 ? `at most ${diameter} switches apart` : 'on one switch';
  const hidden = children.length - MOST_CHILDREN_SHOWN;
  return [
    `${indent}${describeHosts(expandHostlist(hosts))}: ${countOf(size, 'host')} ${reach}`,
    ...children.slice(0, MOST_CHILDREN_SHOWN).flatMap((child) => describeCluster(child, `${indent}  `)),
    ...(hidden > 0 ? [`${indent}  and ${hidden} more; --json lists them all`] : []),
  ];
}
