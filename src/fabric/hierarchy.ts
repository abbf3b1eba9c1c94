// Recovers the nested clusters of a fabric from route lengths alone (Subramoni, 2013, Algorithm 1).
// The thesis calls it neighbour joining, but it is complete linkage. Its listing gives a new cluster its own diameter
// as the distance to everything, which would fuse all clusters; we take the distance of its farthest member.
import { bucketsOf, minimumBy } from '../support/arrays.js';
import { type Network, switchesBetween } from './network.js';
import type { TorusLayout } from './torus-layout.js';

export interface Cluster {
  /** All nodes below, cluster by cluster. */
  nodes: number[];
  /** The most switches between two of them. */
  diameter: number;
  /** Empty for a single node. */
  children: Cluster[];
}

export function recoverHierarchy(network: Network): Cluster {
  const { leafCount, leafOf, nodeCount, shape } = network;
  if (shape?.kind === 'torus') return halveTorus(shape);
  const { start, members } = bucketsOf(leafOf, leafCount);
  // The nodes of a leaf are one switch apart and join first, so the distances between leaves decide the rest.
  const distance = new Uint16Array(leafCount ** 2);
  for (let leaf = 0; leaf < leafCount; leaf++) {
    for (let node = 0; node < nodeCount; node++) {
      const pair = leaf * leafCount + leafOf[node];
      const longest = Math.max(distance[pair], switchesBetween(network, members[start[leaf]], node));
      distance[pair] = longest;
      distance[leafOf[node] * leafCount + leaf] = longest;
    }
  }
  const leaves = Array.from({ length: leafCount }, (_, leaf) => [...members.subarray(start[leaf], start[leaf + 1])]);
  return clusterLeaves(leaves, distance);
}

/** The hierarchy above leaves with these nodes. `distance` has the switches between each two leaves, and is used up. */
export function clusterLeaves(leaves: number[][], distance: Uint16Array): Cluster {
  const single = (node: number): Cluster => ({ nodes: [node], diameter: 0, children: [] });
  return linkCompletely(
    leaves.map((nodes) => join(nodes.map(single), 1)),
    distance,
  );
}

function linkCompletely(clusters: Cluster[], distance: Uint16Array): Cluster {
  const size = clusters.length;
  const active = new Set(clusters.keys());
  for (const diameter of [...new Set(distance)].sort((a, b) => a - b)) {
    for (const first of active) {
      const clique = [first];
      for (const other of active) {
        if (other !== first && clique.every((member) => distance[member * size + other] === diameter))
          clique.push(other);
      }
      for (const member of clique.slice(1)) {
        active.delete(member);
        for (const other of active) {
          const farthest = Math.max(distance[first * size + other], distance[member * size + other]);
          distance[first * size + other] = farthest;
          distance[other * size + first] = farthest;
        }
      }
      clusters[first] = join(
        clique.map((member) => clusters[member]),
        diameter,
      );
    }
  }
  return clusters[0];
}

function join(children: Cluster[], diameter: number): Cluster {
  return children.length === 1 ? children[0] : { nodes: children.flatMap(({ nodes }) => nodes), diameter, children };
}

/** A torus has no hierarchy of its own, so its nodes are halved across their longest side again and again. */
function halveTorus(layout: TorusLayout, nodes = [...layout.coordinates[0].keys()]): Cluster {
  const { dims, coordinates } = layout;
  const planes = coordinates.map((values) => [...new Set(nodes.map((node) => values[node]))].sort((a, b) => a - b));
  const spans = planes.map((taken) => taken[taken.length - 1] - taken[0]);
  const longest = minimumBy(spans.keys(), (axis) => -spans[axis]);
  if (spans[longest] === 0) {
    const singles = nodes.map((node) => ({ nodes: [node], diameter: 0, children: [] }));
    return nodes.length === 1 ? singles[0] : { nodes, diameter: 1, children: singles };
  }
  const border = planes[longest][planes[longest].length >> 1];
  const children = [true, false].map((isBelow) =>
    halveTorus(
      layout,
      nodes.filter((node) => coordinates[longest][node] < border === isBelow),
    ),
  );
  const diameter = spans.reduce((switches, span, axis) => switches + Math.min(span, dims[axis] >> 1), 1);
  return { nodes: children.flatMap((child) => child.nodes), diameter, children };
}
