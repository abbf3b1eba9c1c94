// Finds a stencil that the traffic contains: each step weighs what its lightest edge does, anywhere on the grid. A cut of
// the traffic is then at least the stencil's, so a bound stays true even if the grid was guessed wrongly.
import { coordinatesOf, stridesOf } from '../../pattern/grid.js';
import { inverse, sum } from '../../support/arrays.js';
import type { Graph } from '../graph.js';
import type { Grid } from '../grid/grid.js';

const MOST_DIAGONALS = 64;

export interface Axis {
  length: number;
  periodic: boolean;
  /** The weight of an edge of one step along the axis, of two, and so on. They never rise. */
  weights: number[];
}

/** An edge between each position and the one this far away. Of a step and its opposite, only one is listed. */
export interface Step {
  offsets: number[];
  weight: number;
}

export interface Stencil {
  axes: Axis[];
  diagonals: Step[];
}

export function stencilIn(graph: Graph, grid: Grid): Stencil {
  const { dims, rankAt } = grid;
  const strides = stridesOf(dims);
  const weightBetween = (a: number, b: number): number => {
    const row = graph.neighbours.subarray(graph.start[rankAt[a]], graph.start[rankAt[a] + 1]);
    return row.includes(rankAt[b]) ? graph.weights[graph.start[rankAt[a]] + row.indexOf(rankAt[b])] : 0;
  };
  // A light message between the borders must not make an axis periodic, or the whole axis would count as that light.
  const periodic = dims.map(
    (length, axis) =>
      length > 2 && 2 * weightBetween(0, (length - 1) * strides[axis]) > weightBetween(0, strides[axis]),
  );
  const steps = stepsOfCentre(graph, grid, periodic);
  weighSteps(graph, grid, periodic, steps);
  const axes = dims.map((length, axis) => {
    const along = steps.filter(({ offsets }) => !isDiagonal(offsets) && offsets[axis] !== 0);
    const weightAt = new Map(along.map(({ offsets, weight }) => [-offsets[axis], weight]));
    const weights: number[] = [];
    for (let weight = weightAt.get(1); weight; weight = Math.min(weight, weightAt.get(weights.length + 1) ?? 0))
      weights.push(weight);
    return { length, periodic: periodic[axis], weights };
  });
  return { axes, diagonals: steps.filter(({ offsets, weight }) => isDiagonal(offsets) && weight > 0) };
}

function isDiagonal(offsets: number[]): boolean {
  return offsets.filter((offset) => offset !== 0).length > 1;
}

/** The steps back from the middle of the grid, which no border cuts short. */
function stepsOfCentre({ start, neighbours }: Graph, { dims, rankAt }: Grid, periodic: boolean[]): Step[] {
  const positionOf = inverse(rankAt);
  const centre = sum(stridesOf(dims).map((stride, axis) => stride * (dims[axis] >> 1)));
  const back = [...neighbours.subarray(start[rankAt[centre]], start[rankAt[centre] + 1])]
    .filter((rank) => positionOf[rank] < centre)
    .map((rank) => coordinatesOf(positionOf[rank], dims).map((place, axis) => place - (dims[axis] >> 1)));
  // Half way round a ring, two different diagonals could name the same pair of ranks.
  const diagonals = back.filter(
    (offsets) => isDiagonal(offsets) && offsets.every((offset, axis) => !periodic[axis] || -2 * offset < dims[axis]),
  );
  return [...back.filter((offsets) => !isDiagonal(offsets)), ...diagonals.slice(-MOST_DIAGONALS)].map((offsets) => ({
    offsets,
    weight: 0,
  }));
}

function weighSteps(
  { size, start, neighbours, weights }: Graph,
  { dims, rankAt }: Grid,
  periodic: boolean[],
  steps: Step[],
): void {
  const count = dims.length;
  const offsets = Int32Array.from(steps.flatMap((step) => step.offsets));
  const lightest = new Float64Array(steps.length).fill(Number.POSITIVE_INFINITY);
  const places = new Int32Array(count);
  const edgeTo = new Int32Array(size).fill(-1);
  for (let position = 0; position < size; position++) {
    const first = start[rankAt[position]];
    const end = start[rankAt[position] + 1];
    for (let edge = first; edge < end; edge++) edgeTo[neighbours[edge]] = edge;
    for (let step = 0; step < steps.length; step++) {
      let other = 0;
      for (let axis = 0; axis < count && other >= 0; axis++) {
        const place = places[axis] + offsets[step * count + axis];
        if (place >= 0 && place < dims[axis]) other = other * dims[axis] + place;
        else other = periodic[axis] ? other * dims[axis] + ((place + dims[axis]) % dims[axis]) : -1;
      }
      if (other < 0) continue;
      const edge = edgeTo[rankAt[other]];
      lightest[step] = Math.min(lightest[step], edge >= first && edge < end ? weights[edge] : 0);
    }
    for (let axis = count - 1; axis >= 0 && ++places[axis] === dims[axis]; axis--) places[axis] = 0;
  }
  for (const [index, step] of steps.entries()) step.weight = lightest[index];
}
