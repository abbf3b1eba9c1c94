import { factorisations, stridesOf } from '../../pattern/grid.js';
import type { NeighbourGraph } from '../../pattern/neighbour-graph.js';
import { minimumBy, sum } from '../../support/arrays.js';

const MOST_DIMENSIONS = 4;
const SAMPLED_EDGES = 4096;

/** A graph's edges as steps on a torus. Any graph can be seen so, but only a stencil has few different ones. */
export interface Offsets {
  dims: number[];
  strides: number[];
  /** The different offsets, each the shorter way round, and which of them each edge has. */
  offsets: number[][];
  offsetOf: Int32Array;
}

const known = new WeakMap<NeighbourGraph, Offsets>();

export function offsetsOf(graph: NeighbourGraph): Offsets {
  const offsets = known.get(graph) ?? findOffsets(graph);
  known.set(graph, offsets);
  return offsets;
}

function findOffsets(graph: NeighbourGraph): Offsets {
  const dims = graph.dims ?? guessGrid(graph);
  const strides = stridesOf(dims);
  const numberOf = new Map<number, number>();
  const offsets: number[][] = [];
  const offsetOf = graph.targets.map((target, edge) => {
    const source = graph.sources[edge];
    let key = 0;
    for (let axis = 0; axis < dims.length; axis++)
      key += stepsAhead(source, target, dims[axis], strides[axis]) * strides[axis];
    if (!numberOf.has(key)) {
      numberOf.set(key, offsets.length);
      offsets.push(dims.map((length, axis) => shorterWay(stepsAhead(source, target, length, strides[axis]), length)));
    }
    return numberOf.get(key) ?? 0;
  });
  return { dims, strides, offsets, offsetOf };
}

/** The rank that lies this many steps along an axis, which must be no more than its length. */
export function shifted(rank: number, steps: number, length: number, stride: number): number {
  const moved = (((rank / stride) | 0) % length) + steps;
  return rank + (moved < 0 ? steps + length : moved >= length ? steps - length : steps) * stride;
}

function stepsAhead(source: number, target: number, length: number, stride: number): number {
  return (((Math.floor(target / stride) - Math.floor(source / stride)) % length) + length) % length;
}

function shorterWay(steps: number, length: number): number {
  return 2 * steps > length ? steps - length : steps;
}

/** The grid on which a sample of the edges has the fewest different offsets, then the fewest steps and dimensions. */
function guessGrid({ ranks, sources, targets }: NeighbourGraph): number[] {
  const every = Math.ceil(targets.length / SAMPLED_EDGES);
  // A fixed stride could keep meeting the same slot of each rank.
  const sample = Array.from(
    { length: Math.floor(targets.length / every) || 0 },
    (_, index) => index * every + ((((index * index) >> 1) % 8191) % every),
  );
  const grids = factorisations(ranks, MOST_DIMENSIONS).filter((dims) =>
    dims.every((length, axis) => length > 1 || (dims[axis + 1] ?? 1) === 1),
  );
  return minimumBy(
    grids.map((dims) => dims.filter((length, axis) => length > 1 || axis === 0)),
    (dims) => {
      const strides = stridesOf(dims);
      const [offsets, steps] = [new Set<number>(), dims.map(() => new Set([0]))];
      for (const edge of sample) {
        let key = 0;
        for (let axis = 0; axis < dims.length; axis++) {
          const ahead = stepsAhead(sources[edge], targets[edge], dims[axis], strides[axis]);
          steps[axis].add(ahead);
          key += ahead * strides[axis];
        }
        offsets.add(key);
      }
      return offsets.size * ranks + sum(steps.map(({ size }) => size - 1)) + dims.length / (MOST_DIMENSIONS + 1);
    },
  );
}
