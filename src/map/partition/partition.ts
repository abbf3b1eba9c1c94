import { minimumBy, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import type { Graph } from '../graph.js';
import { bisect } from './bisect.js';
import { BisectionRefiner } from './refine.js';

/** A part by its index, or a group of parts that should end up with little traffic to the other groups. */
export type PartTree = number | PartTree[];

export interface PartitionOptions {
  seed: number;
  /** Attempts at each bisection. */
  tries?: number;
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
  const tools = {
    random: new Random(options.seed),
    refiner: new BisectionRefiner(graph.size),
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
      const side = bisect(
        { ...piece.graph, mass: ones.subarray(0, piece.graph.size) },
        target,
        tools,
        straightCuts(piece, target, options.axes),
      );
      for (const half of [0, 1]) divide(extract(piece, side, half), halves[half]);
    }
  };
  divide({ graph, vertices: range(graph.size) }, options.tree ?? [...sizes.keys()]);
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

/** For each axis, the side 0 that takes the lowest `target` vertices. Ties go by the other axes, to keep a step small. */
function straightCuts({ vertices }: Piece, target: number, axes: Float64Array[] = []): Uint8Array[] {
  return axes.map((_, first) => {
    const order = range(vertices.length).sort((a, b) => {
      for (let turn = 0; turn < axes.length; turn++) {
        const axis = axes[(first + turn) % axes.length];
        if (axis[vertices[a]] !== axis[vertices[b]]) return axis[vertices[a]] - axis[vertices[b]];
      }
      return a - b;
    });
    const side = new Uint8Array(vertices.length);
    for (const vertex of order.subarray(target)) side[vertex] = 1;
    return side;
  });
}

function extract({ graph, vertices }: Piece, side: Uint8Array, wanted: number): Piece {
  const numberOf = new Int32Array(graph.size);
  let size = 0;
  let room = 0;
  for (let vertex = 0; vertex < graph.size; vertex++) {
    if (side[vertex] !== wanted) continue;
    numberOf[vertex] = size++;
    room += graph.start[vertex + 1] - graph.start[vertex];
  }
  const [start, kept, neighbours] = [new Int32Array(size + 1), new Int32Array(size), new Int32Array(room)];
  const weights = new Float64Array(room);
  for (let vertex = 0, slots = 0; vertex < graph.size; vertex++) {
    if (side[vertex] !== wanted) continue;
    for (let edge = graph.start[vertex]; edge < graph.start[vertex + 1]; edge++) {
      if (side[graph.neighbours[edge]] !== wanted) continue;
      neighbours[slots] = numberOf[graph.neighbours[edge]];
      weights[slots++] = graph.weights[edge];
    }
    kept[numberOf[vertex]] = vertices[vertex];
    start[numberOf[vertex] + 1] = slots;
  }
  return { graph: { size, start, neighbours, weights }, vertices: kept };
}
