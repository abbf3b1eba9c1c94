import { coordinatesOf, stridesOf } from '../../pattern/grid.js';
import { groupBy, minimumBy, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import type { Graph } from '../graph.js';
import { type Grid, stepsBetween } from './grid.js';

const SAMPLED_EDGES = 1500;
const MOST_STRIDES = 7;
const WIDEST_REACH = 4;
/** A measured profile has some traffic besides its halo. */
const REGULAR_SHARE = 0.9;
const COMMON_SHARE = 0.2;

interface Edge {
  a: number;
  b: number;
  weight: number;
}

/** Finds the row-major grid, if there is one, on which the traffic is a stencil. */
export function findRowMajorGrid(graph: Graph): Grid | undefined {
  const edges = sampleEdges(graph);
  if (edges.length === 0) return undefined;
  const candidates = chainsOf(likelyStrides(edges, graph.size), graph.size).sort((a, b) => a.length - b.length);
  const dims = minimumBy(candidates, (candidate) => trafficLength(edges, candidate));
  return isStencil(edges, dims) ? { dims, rankAt: range(graph.size) } : undefined;
}

function sampleEdges({ size, start, neighbours, weights }: Graph): Edge[] {
  const random = new Random(0);
  const edges: Edge[] = [];
  for (let tries = 0; tries < Math.min(size, SAMPLED_EDGES) && edges.length < SAMPLED_EDGES; tries++) {
    const a = start[size] <= SAMPLED_EDGES && size <= SAMPLED_EDGES ? tries : random.below(size);
    for (let edge = start[a]; edge < start[a + 1]; edge++)
      edges.push({ a, b: neighbours[edge], weight: weights[edge] });
  }
  return edges;
}

/** A stride divides the number of ranks, and is the difference between many neighbours. */
function likelyStrides(edges: Edge[], ranks: number): number[] {
  const weightOf = new Map<number, number>();
  for (const { a, b, weight } of edges) {
    const difference = Math.abs(a - b);
    if (difference > 1 && ranks % difference === 0) weightOf.set(difference, (weightOf.get(difference) ?? 0) + weight);
  }
  const heaviest = [...weightOf].sort(([, a], [, b]) => b - a).slice(0, MOST_STRIDES);
  return heaviest.map(([stride]) => stride);
}

/** The dimensions of every grid of `size` ranks whose strides are among these. */
function chainsOf(strides: number[], size: number): number[][] {
  const inner = strides.filter((stride) => stride < size && size % stride === 0);
  return [[size], ...inner.flatMap((stride) => chainsOf(inner, stride).map((rest) => [size / stride, ...rest]))];
}

/** Bytes times steps, the short way round. */
function trafficLength(edges: Edge[], dims: number[]): number {
  let length = 0;
  for (const [axis, stride] of stridesOf(dims).entries()) {
    const size = dims[axis];
    for (const { a, b, weight } of edges) {
      length += weight * stepsBetween(Math.floor(a / stride) % size, Math.floor(b / stride) % size, size);
    }
  }
  return length;
}

/** Whether nearly all traffic goes by steps that many ranks take alike. Any graph has short edges on some grid. */
function isStencil(edges: Edge[], dims: number[]): boolean {
  const strides = stridesOf(dims);
  const stepOf = ({ a, b }: Edge): number =>
    sum(
      strides.map(
        (stride, axis) =>
          stride * ((Math.floor(b / stride) - (Math.floor(a / stride) % dims[axis]) + dims[axis]) % dims[axis]),
      ),
    );
  const isNear = (step: number): boolean =>
    coordinatesOf(step, dims).every(
      (place, axis) => stepsBetween(0, place, dims[axis]) <= Math.min(WIDEST_REACH, Math.max(1, dims[axis] / 4)),
    );
  const many = COMMON_SHARE * new Set(edges.map(({ a }) => a)).size;
  const regular = [...groupBy(edges, stepOf)].flatMap(([step, alike]) =>
    alike.length >= many && isNear(step) ? alike : [],
  );
  const weightOf = (some: Edge[]): number => sum(some.map(({ weight }) => weight));
  return weightOf(regular) >= REGULAR_SHARE * weightOf(edges);
}
