import { product, sum } from '../../support/arrays.js';
import type { Switch } from '../fabric.js';
import { type Shape, type Toruses, torusLocator } from '../shape.js';

/** Whether the cables between these `ends` are those of the stated shape, on which its model of routes relies. */
export function hasShape(shape: Shape, switches: Switch[], ends: number[][]): boolean {
  if (shape.kind === 'torus') return isTorus(shape, switches.length, ends);
  const below = new Set(ends.flatMap(([a, b]) => (switches[b].level === (switches[a].level ?? 0) + 1 ? a : [])));
  return (
    shape.kind === 'dragonfly' &&
    [shape.groups, shape.switchesInGroup].every(isCount) &&
    below.size === switches.length - 1
  );
}

function isTorus(shape: Toruses, switches: number, ends: number[][]): boolean {
  // Slurm's files may list a ring without nodes.
  const isSize = (size: number): boolean => size === 0 || isCount(size);
  if (!shape.dims.flat().every(isSize) || sum(shape.dims.map(product)) !== switches) return false;
  const locate = torusLocator(shape);
  const expected = Array.from({ length: switches }, (_, from) => {
    const { dims, position } = locate(from);
    const step = (size: number, axis: number): number => (position[axis] + 1 < size ? 1 : 1 - size);
    return dims.flatMap((size, axis) =>
      size > 1 ? [from, from + step(size, axis) * product(dims.slice(0, axis))] : [],
    );
  });
  return expected.flat().join() === ends.flat().join();
}

function isCount(value: number): boolean {
  return Number.isInteger(value) && value > 0;
}
