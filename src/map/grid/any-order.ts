// Recognises a grid of face neighbours whatever the numbering of its ranks. Two edges of a vertex lie along different
// axes exactly if they span a square, so the axes can be walked from a corner and every other position closes a square.
// A ring of four is itself a square, and comes out as two dimensions of size two, which is the same graph.
import { stridesOf } from '../../pattern/grid.js';
import { minimumBy, product } from '../../support/arrays.js';
import type { Graph } from '../graph.js';
import type { Grid } from './grid.js';

const NONE = -1;
const MOST_NEIGHBOURS = 12;
/** In a measured profile, edges this much lighter than a rank's heaviest are taken for noise. They are tried in turn. */
const NOISE_LEVELS = [0, 0.02, 0.2];

export function findGridInAnyOrder(graph: Graph): Grid | undefined {
  for (const noise of NOISE_LEVELS) {
    const faces = withoutLightEdges(graph, noise);
    const grid = faces && layOut(faces);
    if (grid) return grid;
  }
  return undefined;
}

type Faces = Omit<Graph, 'weights'>;

function withoutLightEdges({ size, start, neighbours, weights }: Graph, noise: number): Faces | undefined {
  const kept = {
    size,
    start: new Int32Array(size + 1),
    neighbours: new Int32Array(Math.min(start[size], size * MOST_NEIGHBOURS)),
  };
  for (let vertex = 0, count = 0; vertex < size; vertex++) {
    let heaviest = 0;
    for (let edge = start[vertex]; edge < start[vertex + 1]; edge++) heaviest = Math.max(heaviest, weights[edge]);
    for (let edge = start[vertex]; edge < start[vertex + 1]; edge++) {
      if (weights[edge] >= noise * heaviest) kept.neighbours[count++] = neighbours[edge];
    }
    if (count - kept.start[vertex] > MOST_NEIGHBOURS) return undefined;
    kept.start[vertex + 1] = count;
  }
  return kept;
}

function layOut(faces: Faces): Grid | undefined {
  const { size, start } = faces;
  const corner = minimumBy(start.subarray(1).keys(), (vertex) => start[vertex + 1] - start[vertex]);
  const axes: number[][] = [];
  for (const next of neighboursOf(faces, corner)) {
    // A periodic axis comes back to the corner by another of its neighbours.
    if (!axes.some((axis) => axis.at(-1) === next)) axes.push(walkAxis(faces, corner, next));
  }
  const dims = axes.map(({ length }) => length);
  if (dims.length === 0 || product(dims) !== size) return undefined;
  const rankAt = fillSquares(faces, axes);
  return rankAt && { dims, rankAt };
}

function walkAxis(faces: Faces, corner: number, first: number): number[] {
  const axis = [corner, first];
  while (axis.length < faces.size) {
    const [previous, current] = axis.slice(-2);
    const next = neighboursOf(faces, current).find(
      (other) => other !== previous && closeSquare(faces, previous, other, current) === NONE,
    );
    if (next === undefined || next === corner) break;
    axis.push(next);
  }
  return axis;
}

function fillSquares(faces: Faces, axes: number[][]): Int32Array | undefined {
  const dims = axes.map(({ length }) => length);
  const strides = stridesOf(dims);
  const rankAt = new Int32Array(faces.size).fill(NONE);
  const used = new Uint8Array(faces.size);
  for (const [axis, ranks] of axes.entries())
    for (const [step, rank] of ranks.entries()) rankAt[step * strides[axis]] = rank;
  for (let position = 0; position < faces.size; position++) {
    // Any two axes on which the position is off the corner give three known sides of a square.
    let [first, second] = [0, 0];
    for (let axis = dims.length - 1; axis >= 0 && second === 0; axis--) {
      if (Math.floor(position / strides[axis]) % dims[axis] === 0) continue;
      if (first === 0) first = strides[axis];
      else second = strides[axis];
    }
    if (second > 0)
      rankAt[position] = closeSquare(
        faces,
        rankAt[position - first],
        rankAt[position - second],
        rankAt[position - first - second],
      );
    if (rankAt[position] === NONE || used[rankAt[position]]++ > 0) return undefined;
  }
  return rankAt;
}

/** A neighbour of both `a` and `b` other than `opposite`. */
function closeSquare({ start, neighbours }: Faces, a: number, b: number, opposite: number): number {
  for (let edge = start[a]; edge < start[a + 1]; edge++) {
    const candidate = neighbours[edge];
    if (candidate === opposite) continue;
    for (let other = start[b]; other < start[b + 1]; other++) if (neighbours[other] === candidate) return candidate;
  }
  return NONE;
}

function neighboursOf({ start, neighbours }: Faces, vertex: number): number[] {
  return [...neighbours.subarray(start[vertex], start[vertex + 1])];
}
