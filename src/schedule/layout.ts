import type { Network } from '../fabric/network.js';
import { lookUp } from '../support/arrays.js';

/** Where the ranks of a communicator run. */
export interface Layout {
  network: Network;
  nodeOf: Int32Array;
  /** Within the node; 0 where the hardware is not known. */
  socketOf: Int32Array;
  /** The rank's GPU, or where none is known its place among the node's ranks. Dies 2k and 2k + 1 are one package. */
  dieOf: Int32Array;
  /** For each node, the bandwidth of the direct link between two dies, by their numbers. */
  dieLinks: (number[][] | undefined)[];
}

/** How far a message goes: within a socket, a node or a leaf switch, or beyond. */
export const LEVELS = ['socket', 'node', 'leaf', 'fabric'] as const;
export type Level = (typeof LEVELS)[number];

/** An index into `LEVELS`. */
export function levelBetween({ network, nodeOf, socketOf }: Layout, source: number, target: number): number {
  if (nodeOf[source] === nodeOf[target]) return socketOf[source] === socketOf[target] ? 0 : 1;
  return network.leafOf[nodeOf[source]] === network.leafOf[nodeOf[target]] ? 2 : 3;
}

export function layoutOfMembers(layout: Layout, members: Int32Array): Layout {
  const [nodeOf, socketOf, dieOf] = [layout.nodeOf, layout.socketOf, layout.dieOf].map((table) =>
    lookUp(table, members),
  );
  return { ...layout, nodeOf, socketOf, dieOf };
}
