import { recoverHierarchy } from '../../fabric/hierarchy.js';
import { sum } from '../../support/arrays.js';
import type { MappingProblem, Placement } from '../problem.js';

/** Slurm's default: consecutive ranks fill the nodes in name order. */
export function block({ capacity }: Pick<MappingProblem, 'capacity'>): Placement {
  return fillNodes(capacity.keys(), capacity);
}

/** Slurm's cyclic distribution: one rank to each node in turn, while it has room. */
export function cyclic({ capacity }: MappingProblem): Placement {
  const placement = new Int32Array(sum(capacity));
  let open = [...capacity.keys()];
  for (let rank = 0, round = 1; rank < placement.length; round++) {
    for (const node of open) placement[rank++] = node;
    open = open.filter((node) => capacity[node] > round);
  }
  return placement;
}

/** Blocks again, with the nodes of a switch next to each other, and likewise the switches of each larger cluster. */
export function bySwitch({ network, capacity }: MappingProblem): Placement {
  return fillNodes(recoverHierarchy(network).nodes, capacity);
}

export function fillNodes(order: Iterable<number>, capacity: Int32Array): Placement {
  const placement = new Int32Array(sum(capacity));
  let rank = 0;
  for (const node of order) {
    placement.fill(node, rank, rank + capacity[node]);
    rank += capacity[node];
  }
  return placement;
}
