import { checkLimit } from '../../input/limits.js';
import { product } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import type { Description, Recipe } from '../description.js';
import { coordinatesOf, stridesOf } from '../grid.js';
import { GraphBuilder } from '../neighbour-graph.js';
import { TrafficBuilder } from '../traffic.js';

interface Neighbour {
  offset: number[];
  bytes: number;
}

interface EdgeSink<T> {
  add(source: number, target: number, bytes: number): void;
  build(ranks: number): T;
}

/** A halo exchange on a grid. Weights scale the messages along each axis; diagonal messages keep their size. */
export function stencil(description: Description): Recipe {
  const shape = description.shape();
  if (shape === undefined) throw new InputError('a stencil needs a grid, as in stencil:16x16x16');
  const periodic = description.flag('periodic');
  const weights = description.weights(shape.dimensions);
  const bytes = description.bytes();
  const offsets = offsetsOf(shape.dimensions, description.count('points'), description.count('radius'));
  checkLimit('rank pairs', (shape.ranks ?? 1) * offsets.length);
  const neighbours = offsets.map((offset) => {
    const weight = axesMoved(offset) === 1 ? weights?.[offset.findIndex((step) => step !== 0)] : 1;
    return { offset, bytes: bytes * (weight ?? 1) };
  });
  const fill = <T>(builder: EdgeSink<T>, ranks: number): T =>
    exchange(builder, shape.dimsFor(ranks), neighbours, periodic);
  return {
    ranks: shape.ranks,
    generate: (ranks) => fill(new TrafficBuilder(ranks * neighbours.length), ranks),
    graph: (ranks) => fill(new GraphBuilder(), ranks),
  };
}

function offsetsOf(dimensions: number, points: number | undefined, given: number | undefined): number[][] {
  const radius = given ?? (dimensions === 2 && points === 25 ? 2 : 1);
  const star = 2 * dimensions * radius + 1;
  const box = (2 * radius + 1) ** dimensions;
  if ((points ?? star) > 4096) throw new InputError('a stencil has at most 4096 points');
  if (points === undefined || points === star) return starOffsets(dimensions, radius);
  if (points === box) return boxOffsets(dimensions, radius);
  const cube = dimensions === 3 && radius === 1;
  if (cube && points === 15) return boxOffsets(3, 1).filter((offset) => axesMoved(offset) !== 2);
  if (cube && points === 19) return boxOffsets(3, 1).filter((offset) => axesMoved(offset) !== 3);
  const choices = [...new Set(cube ? [star, 15, 19, box] : [star, box])].join(' or ');
  throw new InputError(`a ${dimensions}-D stencil of radius ${radius} has ${choices} points, not ${points}`);
}

function starOffsets(dimensions: number, radius: number): number[][] {
  const centre = new Array<number>(dimensions).fill(0);
  return centre.flatMap((_, axis) => boxOffsets(1, radius).map(([step]) => centre.with(axis, step)));
}

function boxOffsets(dimensions: number, radius: number): number[][] {
  const box = new Array<number>(dimensions).fill(2 * radius + 1);
  const offsets = Array.from({ length: product(box) }, (_, index) => coordinatesOf(index, box).map((x) => x - radius));
  return offsets.filter((offset) => axesMoved(offset) > 0);
}

function axesMoved(offset: number[]): number {
  return offset.filter((step) => step !== 0).length;
}

function exchange<T>(builder: EdgeSink<T>, dims: number[], neighbours: Neighbour[], periodic: boolean): T {
  const ranks = product(dims);
  const strides = stridesOf(dims);
  const position = new Int32Array(dims.length);
  for (let rank = 0; rank < ranks; rank++) {
    for (let axis = 0; axis < dims.length; axis++) position[axis] = Math.floor(rank / strides[axis]) % dims[axis];
    for (const { offset, bytes } of neighbours) {
      let target = 0;
      for (let axis = 0; axis < dims.length && target >= 0; axis++) {
        const size = dims[axis];
        const moved = position[axis] + offset[axis];
        if (moved >= 0 && moved < size) target += moved * strides[axis];
        else target = periodic ? target + (((moved % size) + size) % size) * strides[axis] : -1;
      }
      if (target >= 0) builder.add(rank, target, bytes);
    }
  }
  return { ...builder.build(ranks), dims };
}
