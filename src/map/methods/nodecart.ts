// Nodecart (Gropp, 2018): each node owns one box of a Cartesian grid. The paper has no rule for ties; preferring the
// shortest side of the box reproduces its Table 3. We repeat the split above the nodes for switches, and below for sockets.

import { type Cluster, recoverHierarchy } from '../../fabric/hierarchy.js';
import { coordinatesOf, stridesOf } from '../../pattern/grid.js';
import { product } from '../../support/arrays.js';
import { warning } from '../../support/warnings.js';
import { exchangeGraphOf } from '../graph.js';
import { findRowMajorGrid } from '../grid/row-major.js';
import type { MappingProblem, Placement } from '../problem.js';
import { block } from './in-order.js';

export function nodecart(problem: MappingProblem): Placement {
  const { traffic, network, capacity, notices } = problem;
  const dims = gridOf(problem);
  if (dims === undefined) {
    notices?.warn(warning('nodecart-unsuited'));
    return block(problem);
  }
  const root = recoverHierarchy(network);
  const placement = new Int32Array(traffic.ranks);
  for (const [slot, rank] of cartesianOrder(dims, [capacity[0], ...fanOuts([root])]).entries()) {
    placement[rank] = root.nodes[Math.floor(slot / capacity[0])];
  }
  return placement;
}

/** The local rank for each seat of a node, so that each socket gets a box. Nothing if the sockets cannot be equal. */
export function socketOrder(problem: MappingProblem, sockets: number): Int32Array | undefined {
  const [dims, ranks] = [gridOf(problem), problem.capacity[0]];
  return dims && ranks % sockets === 0 ? cartesianOrder(chooseBox(dims, ranks), [ranks], sockets) : undefined;
}

function gridOf({ traffic, capacity }: MappingProblem): number[] | undefined {
  if (capacity.some((ranks) => ranks !== capacity[0])) return undefined;
  return traffic.dims ?? findRowMajorGrid(exchangeGraphOf(traffic))?.dims;
}

/**
 * The rank for each slot. `levels` are the ranks on a node, then the nodes on a leaf, and so on upwards. The ranks of a
 * node are shared among `sockets`, each of which gets a box within the node's.
 */
export function cartesianOrder(dims: number[], levels: number[], sockets = 1): Int32Array {
  const boxes: number[][] = [];
  let outer = dims;
  for (const size of levels) {
    const box = chooseBox(outer, size);
    outer = outer.map((length, axis) => length / box[axis]);
    boxes.push(box);
  }
  const socketBox = chooseBox(boxes[0], levels[0] / sockets);
  boxes.splice(
    0,
    1,
    socketBox,
    boxes[0].map((length, axis) => length / socketBox[axis]),
  );
  let order = Int32Array.of(0);
  let steps = stridesOf(dims);
  for (const box of [...boxes, outer]) {
    const inner = order;
    order = new Int32Array(inner.length * product(box));
    for (let cell = 0; cell < product(box); cell++) {
      const origin = coordinatesOf(cell, box).reduce((rank, place, axis) => rank + place * steps[axis], 0);
      order.set(
        inner.map((rank) => origin + rank),
        cell * inner.length,
      );
    }
    steps = steps.map((step, axis) => step * box[axis]);
  }
  return order;
}

/** Gives each prime factor of `size`, largest first, to the longest remaining dimension that it divides. */
export function chooseBox(dims: number[], size: number): number[] {
  const box = dims.map(() => 1);
  for (const factor of primeFactors(size).reverse()) {
    const left = (axis: number): number => dims[axis] / box[axis];
    const [axis] = [...dims.keys()]
      .filter((index) => left(index) % factor === 0)
      .sort((a, b) => left(b) - left(a) || box[a] - box[b]);
    box[axis] *= factor;
  }
  return box;
}

function primeFactors(value: number): number[] {
  for (let factor = 2; factor * factor <= value; factor++)
    if (value % factor === 0) return [factor, ...primeFactors(value / factor)];
  return value > 1 ? [value] : [];
}

/** The children of each cluster from the leaves up, for as long as all clusters of a level have equally many. */
function fanOuts(level: Cluster[]): number[] {
  const levels: Cluster[][] = [];
  for (let clusters = level; clusters.some(({ children }) => children.length > 0); ) {
    levels.unshift(clusters);
    clusters = clusters.flatMap((cluster) => (cluster.children.length > 0 ? cluster.children : cluster));
  }
  const uneven = levels.findIndex((clusters) =>
    clusters.some(({ children }) => children.length !== clusters[0].children.length),
  );
  return levels.slice(0, uneven < 0 ? undefined : uneven).map(([{ children }]) => children.length);
}
