// Cuts a grid into strips along one axis, and walks them back and forth, giving each node the next ranks. Where the
// strips' cross-section divides the node, the result is an exact tiling; elsewhere it still fits nodes of any size.
import { coordinatesOf, stridesOf } from '../../pattern/grid.js';
import { groupBy, inverse, largest, product } from '../../support/arrays.js';
import type { Graph } from '../graph.js';
import { type Grid, stepsBetween } from './grid.js';

const SAMPLED_RANKS = 512;

interface Strips {
  axis: number;
  /** How many strips lie side by side in each dimension. Along their own axis that is 1. */
  counts: number[];
}

export interface AxisTraffic {
  /** Bytes that a cut across this axis severs, for each rank beside the cut. */
  bytes: number;
  periodic: boolean;
}

/** Orders of the ranks in which each run of `nodeSize` has little traffic to the rest: `count` exact, and `count` not. */
export function stripOrders(graph: Graph, grid: Grid, nodeSize: number, count: number): Int32Array[] {
  const traffic = trafficByAxis(graph, grid);
  const rated = grid.dims
    .flatMap((_, axis) => stripCounts(grid.dims, axis, nodeSize).map((counts) => ({ axis, counts })))
    .map((strips) => ({ strips, ...rate(strips, grid.dims, traffic, nodeSize) }))
    .sort((a, b) => a.cut - b.cut);
  // The estimate is rough for strips that do not come out even, so they must not crowd out the exact tiles.
  const best = [true, false].flatMap((exact) => {
    const byTile = groupBy(
      rated.filter(({ isExact }) => isExact === exact),
      ({ tile }) => tile,
    );
    return [...byTile.values()].slice(0, count);
  });
  return best.map(([{ strips }]) => walk(strips, grid));
}

export function trafficByAxis({ size, start, neighbours, weights }: Graph, { dims, rankAt }: Grid): AxisTraffic[] {
  const positionOf = inverse(rankAt);
  const traffic = dims.map(() => ({ bytes: 0, periodic: false }));
  const samples = Math.min(size, SAMPLED_RANKS);
  for (let sample = 0; sample < samples; sample++) {
    // A large prime visits all coordinates evenly, and starts at the corner, which shows the borders that wrap.
    const rank = rankAt[(sample * 1_000_003) % size];
    const own = coordinatesOf(positionOf[rank], dims);
    for (let edge = start[rank]; edge < start[rank + 1]; edge++) {
      for (const [axis, other] of coordinatesOf(positionOf[neighbours[edge]], dims).entries()) {
        const steps = stepsBetween(own[axis], other, dims[axis]);
        traffic[axis].bytes += weights[edge] * steps;
        traffic[axis].periodic ||= steps < Math.abs(own[axis] - other);
      }
    }
  }
  // On an open axis the ranks at the borders have fewer neighbours, which lowers the mean but not what a cut severs.
  return traffic.map(({ bytes, periodic }, axis) => ({
    bytes: periodic ? bytes : (bytes * dims[axis]) / (dims[axis] - 1),
    periodic,
  }));
}

/** Every way to lay strips side by side whose cross-section is no larger than a node. */
function stripCounts(dims: number[], axis: number, room: number, from = 0): number[][] {
  if (from === dims.length) return [[]];
  const widths = Array.from({ length: from === axis ? 0 : Math.min(dims[from], room) }, (_, index) => index + 1);
  const choices = from === axis ? [1] : [...new Set(widths.map((width) => Math.ceil(dims[from] / width)))];
  return choices.flatMap((count) => {
    const left = from === axis ? room : Math.floor(room / Math.ceil(dims[from] / count));
    return stripCounts(dims, axis, left, from + 1).map((rest) => [count, ...rest]);
  });
}

/** Estimates the bytes that leave an inner node, with a small regard for the nodes at open borders. */
function rate(
  { axis, counts }: Strips,
  dims: number[],
  traffic: AxisTraffic[],
  nodeSize: number,
): { cut: number; tile: string; isExact: boolean } {
  const widths = dims.map((size, index) => size / counts[index]);
  const length = nodeSize / product(widths.with(axis, 1));
  const sides = widths.with(axis, Math.min(length, dims[axis]));
  let cut = 0;
  for (const [index, side] of sides.entries()) {
    const pieces = dims[index] / side;
    const faces = pieces <= 1 ? 0 : traffic[index].periodic ? 2 : Math.min(2, pieces - 1) - 0.1 / pieces;
    cut += (traffic[index].bytes * faces) / side;
  }
  const isExact = sides.every((side, index) => Number.isInteger(side) && dims[index] % side === 0);
  // A node that ends in the middle of a layer, or turns into the next strip, has a step in its surface.
  const step = isExact ? 0 : largest(traffic.map(({ bytes }, index) => bytes / sides[index])) / Math.max(1, length);
  return { cut: cut + step, isExact, tile: isExact ? sides.join('x') : `${axis} ${counts}` };
}

function walk({ axis, counts }: Strips, { dims, rankAt }: Grid): Int32Array {
  const strides = stridesOf(dims);
  const order = new Int32Array(rankAt.length);
  let filled = 0;
  for (let strip = 0; strip < product(counts); strip++) {
    let section = [0];
    for (const [index, place] of snake(strip, counts).entries()) {
      if (index === axis) continue;
      const [first, end] = [place, place + 1].map((border) => Math.floor((border * dims[index]) / counts[index]));
      section = section.flatMap((offset) =>
        Array.from({ length: end - first }, (_, step) => offset + (first + step) * strides[index]),
      );
    }
    for (let step = 0; step < dims[axis]; step++) {
      const layer = (strip % 2 === 0 ? step : dims[axis] - 1 - step) * strides[axis];
      for (let index = 0; index < section.length; index++) order[filled++] = rankAt[layer + section[index]];
    }
  }
  return order;
}

/** Coordinates in an order in which each is next to the one before. */
function snake(index: number, dims: number[]): number[] {
  const strides = stridesOf(dims);
  return coordinatesOf(index, dims).map((value, axis) =>
    Math.floor(index / (strides[axis] * dims[axis])) % 2 === 0 ? value : dims[axis] - 1 - value,
  );
}
