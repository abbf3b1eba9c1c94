import { excerpt, InputError } from '../../input/errors.js';
import { checkLimit } from '../../input/limits.js';
import { product, sum } from '../../support/arrays.js';
import type { Description, Recipe } from '../description.js';
import { stridesOf } from '../grid.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';

/** All-to-all over all ranks, or within the lines or planes of a grid that `along` names. */
export function alltoall(description: Description): Recipe {
  const shape = description.shape();
  const along = description.text('along');
  const bytes = description.bytes();
  if (along === undefined) return { ranks: shape?.ranks, generate: (ranks) => exchange([ranks], [[0]], bytes) };
  if (shape === undefined) throw new InputError('along needs a grid, as in alltoall:32x32,along=0');
  const groups = along.split('+').map((axes) => parseAxes(axes, shape.dimensions));
  if (shape.ranks) checkLimit('rank pairs', countPairs(shape.dimsFor(shape.ranks), groups));
  return { ranks: shape.ranks, generate: (ranks) => exchange(shape.dimsFor(ranks), groups, bytes) };
}

function parseAxes(text: string, dimensions: number): number[] {
  const axes = /^\d+(x\d+)*$/.test(text) ? text.split('x').map(Number) : [dimensions];
  if (axes.every((axis) => axis < dimensions) && new Set(axes).size === axes.length) return axes;
  throw new InputError(
    `along must name dimensions from 0 to ${dimensions - 1}, as in 0+1 or 0x1, not ${excerpt(text)}`,
  );
}

function countPairs(dims: number[], groups: number[][]): number {
  const sizes = groups.map((axes) => product(axes.map((axis) => dims[axis])));
  return product(dims) * sum(sizes.map((size) => (size === product(dims) ? 0 : size - 1)));
}

function exchange(dims: number[], groups: number[][], bytes: number): Traffic {
  const ranks = product(dims);
  const strides = stridesOf(dims);
  const builder = new TrafficBuilder(countPairs(dims, groups));
  for (const axes of groups) {
    let members = [0];
    for (const axis of axes) {
      members = members.flatMap((member) =>
        Array.from({ length: dims[axis] }, (_, step) => member + step * strides[axis]),
      );
    }
    if (members.length === ranks) {
      builder.everyPair += bytes;
      continue;
    }
    for (let rank = 0; rank < ranks; rank++) {
      const first = rank - sum(axes.map((axis) => (Math.floor(rank / strides[axis]) % dims[axis]) * strides[axis]));
      for (const member of members) builder.add(rank, first + member, bytes);
    }
  }
  return { ...builder.build(ranks), dims };
}
