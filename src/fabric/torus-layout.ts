import { minimumBy } from '../support/arrays.js';
import type { Adapter } from './fabric.js';
import { type Toruses, torusLocator } from './shape.js';

/** Where some nodes are on their torus. Each axis is counted from the start of the shortest arc that holds them all. */
export interface TorusLayout {
  dims: number[];
  /** `coordinates[axis][node]`. The first node is as near to the origin as turning and mirroring can bring it. */
  coordinates: Int32Array[];
}

/** The adapters must be on one torus. */
export function layOutTorus(shape: Toruses, adapters: readonly Adapter[]): TorusLayout {
  const locate = torusLocator(shape);
  const places = adapters.map((adapter) => locate(adapter.switch));
  const { dims } = places[0];
  const coordinates = dims.map((size, axis) => {
    const values = Int32Array.from(places, ({ position }) => position[axis]);
    const [ahead, back] = [1, -1].map((direction) => {
      const turned = values.map((value) => (direction * (value - values[0]) + size) % size);
      const start = startOfArc(turned, size);
      return turned.map((value) => (value - start + size) % size);
    });
    return back[0] < ahead[0] ? back : ahead;
  });
  return { dims, coordinates };
}

/** The position after the widest gap, and the lowest of equals. */
function startOfArc(values: Int32Array, size: number): number {
  const taken = [...new Set(values)].sort((a, b) => a - b);
  return taken[
    minimumBy(taken.keys(), (index) => (index > 0 ? taken[index - 1] : taken[taken.length - 1] - size) - taken[index])
  ];
}
