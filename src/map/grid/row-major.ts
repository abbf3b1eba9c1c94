import { coordinatesOf, stridesOf } from '../../pattern/grid.js';
import { groupBy, minimumBy, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import type { Graph } from '../graph.js';
import { type Grid, stepsBetween } from './grid.js';

const SAMPLED_EDGES = 1500;
const MOST_STRIDES = 6;
export const WIDEST_REACH = 4;
/** A measured profile has some traffic besides its halo. */
const REGULAR_SHARE = 0.9;
const COMMON_SHARE = 0.2;
const VARIETY_OF_NOISE = 0.1;

interface Edge {
  a: number;
  b: number;
  weight: number;
}

/** Finds the row-major grid, if there is one, on which the traffic is a stencil. */
export function findRowMajorGrid(graph: Graph): Grid | undefined {
  const edges = sampleEdges(graph);
  if (edges.length === 0 || !hasRepeatedDifferences(edges)) return undefined;
  const candidates = chainsOf(likelyStrides(edges, graph.size), graph.size).sort((a, b) => a.length - b.length);
  // Splitting an axis in two shortens some edges, but makes one step of the stencil look like several.
  const varieties = candidates.map((candidate) => varietyOfSteps(edges, candidate));
  const plainest = candidates.filter((_, index) => varieties[index] <= Math.min(...varieties) + VARIETY_OF_NOISE);
  const dims = minimumBy(plainest, (candidate) => trafficLength(edges, candidate));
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

/** A quick test that most irregular graphs fail: in a stencil, many edges span the same number of ranks. */
function hasRepeatedDifferences(edges: Edge[]): boolean {
  const alike = [...groupBy(edges, ({ a, b }) => Math.abs(a - b)).values()];
  return (
    edges.length < SAMPLED_EDGES || weightOf(alike.filter(({ length }) => length > 4).flat()) >= 0.75 * weightOf(edges)
  );
}

/** A stride divides the number of ranks, and is the difference between many neighbours. */
function likelyStrides(edges: Edge[], ranks: number): number[] {
  const byStride = new Map<number, number>();
  for (const { a, b, weight } of edges) {
    const difference = Math.abs(a - b);
    if (difference > 1 && ranks % difference === 0) byStride.set(difference, (byStride.get(difference) ?? 0) + weight);
  }
  const heaviest = [...byStride].sort(([, a], [, b]) => b - a).slice(0, MOST_STRIDES);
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
  const isNear = (step: number): boolean =>
    coordinatesOf(step, dims).every(
      (place, axis) => stepsBetween(0, place, dims[axis]) <= Math.min(WIDEST_REACH, Math.max(1, dims[axis] / 4)),
    );
  const many = COMMON_SHARE * new Set(edges.map(({ a }) => a)).size;
  const regular = [...edgesByStep(edges, dims)].flatMap(([step, alike]) =>
    alike.length >= many && isNear(step) ? alike : [],
  );
  return weightOf(regular) >= REGULAR_SHARE * weightOf(edges);
}

/** The entropy of the traffic over its different steps. */
function varietyOfSteps(edges: Edge[], dims: number[]): number {
  const total = weightOf(edges);
  const shares = [...edgesByStep(edges, dims).values()].map((alike) => weightOf(alike) / total);
  return -sum(shares.map((share) => share * Math.log(share)));
}

/** A step is named by the position that it reaches from the origin. */
function edgesByStep(edges: Edge[], dims: number[]): Map<number, Edge[]> {
  const strides = stridesOf(dims);
  return groupBy(edges, ({ a, b }) => {
    let step = 0;
    for (let axis = 0; axis < dims.length; axis++) {
      const stride = strides[axis];
      step += stride * ((Math.floor(b / stride) - (Math.floor(a / stride) % dims[axis]) + dims[axis]) % dims[axis]);
    }
    return step;
  });
}

function weightOf(edges: Edge[]): number {
  return edges.reduce((total, { weight }) => total + weight, 0);
}
