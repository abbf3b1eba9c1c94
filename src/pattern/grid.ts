import { product } from '../support/arrays.js';

/** How far the rank moves for one step along each dimension of a row-major grid. */
export function stridesOf(dims: readonly number[]): number[] {
  return dims.map((_, axis) => product(dims.slice(axis + 1)));
}

export function coordinatesOf(rank: number, dims: readonly number[]): number[] {
  return stridesOf(dims).map((stride, axis) => Math.floor(rank / stride) % dims[axis]);
}

export function divisorsOf(value: number): number[] {
  const small: number[] = [];
  for (let divisor = 1; divisor * divisor <= value; divisor++) if (value % divisor === 0) small.push(divisor);
  const large = small.map((divisor) => value / divisor).filter((divisor) => divisor * divisor > value);
  return [...small, ...large.reverse()];
}

/** Every ordered way to write `value` as a product of `count` factors. */
export function factorisations(value: number, count: number): number[][] {
  if (count === 1) return [[value]];
  return divisorsOf(value).flatMap((first) => factorisations(value / first, count - 1).map((rest) => [first, ...rest]));
}

/** The most even grid for `ranks`, largest dimension first. MPI libraries differ on this, so the rule is our own. */
export function balancedDims(ranks: number, count: number): number[] {
  const descending = factorisations(ranks, count).filter((dims) =>
    dims.every((size, axis) => size >= (dims[axis + 1] ?? 1)),
  );
  const spread = (dims: number[]): number => dims[0] - dims[count - 1];
  return descending.reduce((best, dims) => (spread(dims) < spread(best) ? dims : best));
}
