import { product } from '../support/arrays.js';

/** What a reader states about a fabric that is no tree. It chooses the model of routes and the mapper's starts. */
export type Shape = Toruses | Dragonfly;

/** Disjoint toruses; a ring is one of a single dimension. Their switches follow each other, first dimension fastest. */
export interface Toruses {
  kind: 'torus';
  dims: number[][];
}

/**
 * Which switch has which cable to another group is not known. So each group has a gateway, a switch that stands for its
 * cables, and the top switch stands for the ways round by a third group.
 */
export interface Dragonfly {
  kind: 'dragonfly';
  /** In the whole machine, whether their hosts are known or not. */
  groups: number;
  switchesInGroup: number;
}

export interface TorusPlace {
  dims: number[];
  /** The first switch of the torus. */
  first: number;
  position: number[];
}

/** Finds where a switch is. */
export function torusLocator({ dims: toruses }: Toruses): (switchIndex: number) => TorusPlace {
  const places: Omit<TorusPlace, 'position'>[] = [];
  for (const dims of toruses) {
    const torus = { dims, first: places.length };
    for (let left = product(dims); left > 0; left--) places.push(torus);
  }
  return (index) => ({ ...places[index], position: positionOf(index - places[index].first, places[index].dims) });
}

/** The first dimension varies fastest, as in Slurm. */
export function positionOf(index: number, dims: readonly number[]): number[] {
  return dims.map((size, axis) => Math.floor(index / product(dims.slice(0, axis))) % size);
}
