import { checkLimit } from '../../input/limits.js';
import { groupBy, product, range, sum } from '../../support/arrays.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Description, Recipe } from '../description.js';
import { stridesOf } from '../grid.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';

/** All-to-all over all ranks, or within the lines or planes of a grid that `along` names. */
export function alltoall(description: Description): Recipe {
  const shape = description.shape();
  const along = description.text('along');
  const bytes = description.bytes();
  if (along === undefined) return recipeOf(shape?.ranks, (ranks) => [ranks], [[0]], bytes);
  if (shape === undefined) throw new InputError('along needs a grid, as in alltoall:32x32,along=0');
  const groups = along.split('+').map((axes) => parseAxes(axes, shape.dimensions));
  if (shape.ranks) checkLimit('rank pairs', countPairs(shape.dimsFor(shape.ranks), groups));
  return recipeOf(shape.ranks, shape.dimsFor, groups, bytes);
}

function recipeOf(
  ranks: number | undefined,
  dimsFor: (ranks: number) => number[],
  groups: number[][],
  bytes: number,
): Recipe {
  const teamsIn = (dims: number[]): number[][] => groups.flatMap((axes) => teamsAlong(dims, axes));
  return {
    ranks,
    generate: (count) => ({
      ...exchange(new TrafficBuilder(countPairs(dimsFor(count), groups)), count, teamsIn(dimsFor(count)), bytes),
      dims: dimsFor(count),
    }),
    collectives: (count) => teamsIn(dimsFor(count)).map((members) => ({ name: 'alltoall', members, bytes })),
  };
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

/** The ranks of each line or plane, in order. */
function teamsAlong(dims: number[], axes: number[]): number[][] {
  const strides = stridesOf(dims);
  const firstOf = (rank: number): number =>
    axes.reduce((first, axis) => first - (Math.floor(rank / strides[axis]) % dims[axis]) * strides[axis], rank);
  return [...groupBy(range(product(dims)), firstOf).values()];
}

function exchange(builder: TrafficBuilder, ranks: number, teams: number[][], bytes: number): Traffic {
  for (const members of teams) {
    if (members.length === ranks) builder.everyPair += bytes;
    else for (const source of members) for (const target of members) builder.add(source, target, bytes);
  }
  return builder.build(ranks);
}
