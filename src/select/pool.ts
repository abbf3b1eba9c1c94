import type { Adapter, Fabric } from '../fabric/fabric.js';
import { type Cluster, clusterLeaves } from '../fabric/hierarchy.js';
import { ShortestPaths } from '../fabric/routing/shortest-paths.js';
import { groupBy } from '../support/arrays.js';

export interface FreeHost {
  name: string;
  adapter: Adapter;
  /** The user named it, so it must be chosen. */
  required: boolean;
}

/** Free hosts with their place in the switch hierarchy. A cluster's `nodes` are places in `hosts`. */
export interface Pool {
  hosts: FreeHost[];
  root: Cluster;
}

/** Clusters by the cabling alone, since the routes between all free hosts would take longer than the whole plan. */
export function poolOf(fabric: Fabric, hosts: FreeHost[]): Pool {
  const leaves = [...groupBy(hosts.keys(), (index) => hosts[index].adapter.switch)];
  const paths = new ShortestPaths(fabric);
  const distance = new Uint16Array(leaves.length ** 2);
  for (const [row, [leaf]] of leaves.entries()) {
    paths.aimAt(leaf);
    for (let column = 0; column < leaves.length; column++)
      distance[row * leaves.length + column] = paths.distance[leaves[column][0]] + 1;
  }
  return {
    hosts,
    root: clusterLeaves(
      leaves.map(([, members]) => members),
      distance,
    ),
  };
}

/** The same pool with only some of its hosts. Required ones always stay. */
export function narrowed({ hosts, root }: Pool, keep: (host: FreeHost) => boolean): Pool {
  const prune = (cluster: Cluster): Cluster => {
    const nodes = cluster.nodes.filter((node) => hosts[node].required || keep(hosts[node]));
    return { ...cluster, nodes, children: cluster.children.map(prune).filter((child) => child.nodes.length > 0) };
  };
  return { hosts, root: prune(root) };
}

export function membersOf({ hosts, root }: Pool): FreeHost[] {
  return root.nodes.map((node) => hosts[node]);
}

export function namesOf(hosts: readonly FreeHost[]): string[] {
  return hosts.map(({ name }) => name);
}

export function countLeaves(hosts: readonly FreeHost[]): number {
  return new Set(hosts.map(({ adapter }) => adapter.switch)).size;
}
