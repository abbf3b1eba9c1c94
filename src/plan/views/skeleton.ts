import { ADAPTER } from '../../fabric/fabric.js';
import { groupBy } from '../../support/arrays.js';
import type { Routing, Site } from '../routing.js';
import { binsOf } from './bins.js';
import { leavesOf, levelsOf, switchOfEnd } from './levels.js';
import type { Vertex } from './views.js';

const MOST_LINES = 1200;
const MOST_ACROSS = 128;

export interface Skeleton {
  vertices: Vertex[];
  /** Each with the network's links that it stands for. */
  lines: { from: number; to: number; members: number[] }[];
}

/** The job's part of the fabric, with neighbours merged until it is small enough to draw. */
export function skeletonOf(site: Site, routing: Routing): Skeleton {
  const { network, nodeOfEnd } = routing;
  const leaves = leavesOf(site.fabric, network, nodeOfEnd);
  const endsOn = groupBy(nodeOfEnd.keys(), (end) => switchOfEnd(site.fabric, network, end));
  const nodesOn = (leaf: number): number[] => (endsOn.get(leaf) ?? []).map((end) => nodeOfEnd[end]);
  const nodes = [...new Set(leaves.flatMap((leaf) => nodesOn(leaf).sort((a, b) => a - b)))];
  const levels = [nodes, ...levelsOf(site.fabric, network, leaves)];
  for (let across = MOST_ACROSS; ; across /= 2) {
    const skeleton = merge(site, routing, levels, across);
    if (skeleton.lines.length <= MOST_LINES || across === 1) return skeleton;
  }
}

function merge({ fabric, hosts }: Site, { network, nodeOfEnd }: Routing, levels: number[][], across: number): Skeleton {
  const vertices: Vertex[] = [];
  const [vertexOfNode, vertexOfSwitch] = [new Int32Array(hosts.length), new Int32Array(fabric.switches.length)];
  for (const [level, items] of levels.entries()) {
    const nameOf = (place: number): string => (level === 0 ? hosts[items[place]] : fabric.switches[items[place]].name);
    const { labels, perBin } = binsOf(items.length, across, nameOf);
    const vertexOf = level === 0 ? vertexOfNode : vertexOfSwitch;
    for (const [place, item] of items.entries()) vertexOf[item] = vertices.length + Math.floor(place / perBin);
    vertices.push(...labels.map((name, bin) => ({ name, level, position: (bin + 0.5) / labels.length })));
  }
  const endsOf = (link: number): { from: number; to: number } => {
    const { from, to } = fabric.links[network.fabricLink[link]];
    const vertexAt = (end: number): number =>
      end === ADAPTER ? vertexOfNode[nodeOfEnd[link % network.nodeCount]] : vertexOfSwitch[end];
    return { from: vertexAt(from), to: vertexAt(to) };
  };
  const keepsCables = network.fabricLink.length <= MOST_LINES && levels.every(({ length }) => length <= across);
  const bundles = groupBy(network.fabricLink.keys(), (link) => {
    const { from, to } = endsOf(link);
    return keepsCables ? link : from * vertices.length + to;
  });
  return { vertices, lines: [...bundles.values()].map((members) => ({ ...endsOf(members[0]), members })) };
}
