import { inverse, lookUp, minimumBy, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import { compareAlong } from '../along-axes.js';
import type { Graph } from '../graph.js';
import { bisect } from './bisect.js';
import { BisectionRefiner } from './refine.js';
import { Scratch } from './scratch.js';

/** All coarser and smaller versions of a graph that exist at one time take about this many times its room. */
const SCRATCH_COPIES = 4;

/** A part by its index, or a group of parts that should end up with little traffic to the other groups. */
export type PartTree = number | PartTree[];

export interface PartitionOptions {
  seed: number;
  /** Attempts at each bisection. */
  tries?: number;
  /** Refines less, for a cut a few percent larger. */
  quick?: boolean;
  /** By default, all parts as one group. */
  tree?: PartTree;
  /** Where the vertices lie along each axis of a grid. Straight cuts are then tried as well. */
  axes?: Float64Array[];
  report?(done: number): void;
}

interface Piece {
  graph: Graph;
  /** Each vertex's number in the whole graph. */
  vertices: Int32Array;
}

/** Splits a graph into parts of exactly the given sizes with a small cut, by recursive bisection. */
export function partition(graph: Graph, sizes: Int32Array, options: PartitionOptions): Int32Array {
  if (sum(sizes) !== graph.size)
    throw new RangeError(`parts of ${sum(sizes)} in all cannot hold ${graph.size} vertices`);
  const edges = graph.start[graph.size];
  const scratch = new Scratch(SCRATCH_COPIES * (edges + 4 * graph.size), SCRATCH_COPIES * edges);
  const orders = ordersAlong(options.axes ?? []);
  const tools = {
    scratch,
    random: new Random(options.seed),
    refiner: new BisectionRefiner(graph.size, options.quick ?? false),
    tries: options.tries ?? 1,
  };
  const ones = new Int32Array(graph.size).fill(1);
  const partOf = new Int32Array(graph.size);
  let assigned = 0;
  const divide = (piece: Piece, tree: PartTree): void => {
    if (typeof tree === 'number') {
      for (const vertex of piece.vertices) partOf[vertex] = tree;
      assigned += piece.vertices.length;
      options.report?.(assigned / graph.size);
    } else if (tree.length === 1) divide(piece, tree[0]);
    else if (piece.graph.size > 0) {
      const halves = halve(tree, sizes);
      const target = sizeOf(halves[0], sizes);
      const { size, start, neighbours, weights } = piece.graph;
      const side = bisect(
        { size, start, neighbours, weights, mass: ones.subarray(0, size) },
        target,
        tools,
        straightCuts(piece, target, orders),
      );
      for (const half of [0, 1]) scratch.within(() => divide(extract(piece, side, half, scratch), halves[half]));
    }
  };
  // One shape of object for the whole graph and its pieces keeps the compiled loops specialised.
  const { size, start, neighbours, weights } = graph;
  divide(
    { graph: { size, start, neighbours, weights }, vertices: range(graph.size) },
    options.tree ?? [...sizes.keys()],
  );
  return partOf;
}

export function partsOf(tree: PartTree): number[] {
  return typeof tree === 'number' ? [tree] : tree.flatMap(partsOf);
}

/** Cuts a group of at least two in order, as near to the middle by size as can be. */
function halve(group: PartTree[], sizes: Int32Array): [PartTree[], PartTree[]] {
  let total = 0;
  const before = group.map((member) => (total += sizeOf(member, sizes)));
  const last = minimumBy(group.slice(1).keys(), (index) => Math.abs(2 * before[index] - total));
  return [group.slice(0, last + 1), group.slice(last + 1)];
}

function sizeOf(tree: PartTree, sizes: Int32Array): number {
  return typeof tree === 'number' ? sizes[tree] : sum(tree.map((member) => sizeOf(member, sizes)));
}

/** Each vertex's place when all are sorted along an axis. */
function ordersAlong(axes: Float64Array[]): Int32Array[] {
  return axes.map(({ length }, first) => inverse(range(length).sort(compareAlong(axes, first))));
}

/** For each axis, the bisection that gives side 0 the lowest `target` vertices. */
function straightCuts({ vertices }: Piece, target: number, orders: Int32Array[]): Uint8Array[] {
  return orders.map((order) => {
    const places = lookUp(order, vertices);
    const border = places.toSorted()[target];
    const side = new Uint8Array(places.length);
    for (let vertex = 0; vertex < side.length; vertex++) side[vertex] = Number(places[vertex] >= border);
    return side;
  });
}

function extract({ graph, vertices }: Piece, side: Uint8Array, wanted: number, scratch: Scratch): Piece {
  const { start: wholeStart, neighbours: wholeNeighbours, weights: wholeWeights } = graph;
  const numberOf = scratch.int32(graph.size);
  let size = 0;
  let room = 0;
  for (let vertex = 0; vertex < graph.size; vertex++) {
    numberOf[vertex] = side[vertex] === wanted ? size++ : -1;
    if (side[vertex] === wanted) room += wholeStart[vertex + 1] - wholeStart[vertex];
  }
  const start = scratch.int32(size + 1);
  const kept = scratch.int32(size);
  const neighbours = scratch.int32(room);
  const weights = scratch.float64(room);
  start[0] = 0;
  for (let vertex = 0, slots = 0; vertex < graph.size; vertex++) {
    if (numberOf[vertex] < 0) continue;
    for (let edge = wholeStart[vertex], end = wholeStart[vertex + 1]; edge < end; edge++) {
      const other = numberOf[wholeNeighbours[edge]];
      if (other < 0) continue;
      neighbours[slots] = other;
      weights[slots++] = wholeWeights[edge];
    }
    kept[numberOf[vertex]] = vertices[vertex];
    start[numberOf[vertex] + 1] = slots;
  }
  return { graph: { size, start, neighbours, weights }, vertices: kept };
}
