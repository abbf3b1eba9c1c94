import type { TorusLayout } from '../../fabric/torus-layout.js';
import { coordinatesOf, stridesOf } from '../../pattern/grid.js';
import { lookUp } from '../../support/arrays.js';
import { anchor } from '../anchor.js';
import type { Grid } from '../grid/grid.js';
import type { Placement } from '../problem.js';

/**
 * Brings rank 0 to the first node. Turning the grid along its periodic axes changes no distance, and nor does turning
 * the placement round a torus that the job fills. Only what is left then is mended by an exchange.
 */
export function shiftToFirstNode(
  placement: Placement,
  grid: Grid & { periodic: boolean[] },
  layout: TorusLayout,
  capacity: Int32Array,
): Placement {
  if (placement[0] === 0) return placement;
  let moved = turnGrid(placement, grid);
  for (const axis of layout.dims.keys()) moved = turnTorus(moved, layout, capacity, axis);
  return anchor(moved, [...capacity.keys()], capacity);
}

function turnGrid(placement: Placement, { dims, rankAt, periodic }: Grid & { periodic: boolean[] }): Placement {
  const from = coordinatesOf(rankAt.indexOf(0), dims);
  const to = coordinatesOf(
    rankAt.findIndex((rank) => placement[rank] === 0),
    dims,
  );
  const shifts = dims.map((size, axis) => (periodic[axis] ? to[axis] - from[axis] + size : 0));
  const strides = stridesOf(dims);
  const turned = new Int32Array(placement.length);
  for (let position = 0; position < rankAt.length; position++) {
    let source = 0;
    for (let axis = 0; axis < dims.length; axis++)
      source += strides[axis] * ((Math.floor(position / strides[axis]) + shifts[axis]) % dims[axis]);
    turned[rankAt[position]] = placement[rankAt[source]];
  }
  return turned;
}

function turnTorus(
  placement: Placement,
  { dims, coordinates }: TorusLayout,
  capacity: Int32Array,
  axis: number,
): Placement {
  const along = coordinates[axis];
  const placeOf = (node: number, shift: number): string =>
    coordinates.map((values) => (values === along ? (values[node] + shift) % dims[axis] : values[node])).join();
  const nodeAt = new Map([...capacity.keys()].map((node) => [placeOf(node, 0), node]));
  const goesTo = capacity.map(
    (_, node) => nodeAt.get(placeOf(node, along[0] - along[placement[0]] + dims[axis])) ?? -1,
  );
  const fits = nodeAt.size === capacity.length && goesTo.every((other, node) => capacity[other] === capacity[node]);
  return fits ? lookUp(goesTo, placement) : placement;
}
