import type { Network } from '../../fabric/network.js';
import { stridesOf } from '../../pattern/grid.js';
import { largest, lookUp, sum } from '../../support/arrays.js';
import { contract, type ExchangeGraph, type Graph } from '../graph.js';
import { placeGroups } from '../methods/hierarchical.js';
import { fillNodes } from '../methods/in-order.js';
import { type PartitionOptions, type PartTree, partsOf } from '../partition/partition.js';
import type { Placement } from '../problem.js';
import type { Grid } from './grid.js';
import { stripOrders } from './tilings.js';

interface Job {
  graph: ExchangeGraph;
  network: Network;
  capacity: Int32Array;
  tree: PartTree;
  grid?: Grid;
}

/** Ways to give each rank a tile, the one with the least traffic out of its tiles first. Tile `t` fits node `t`. */
export function bestTilings({ graph, capacity, tree }: Omit<Job, 'network'>, grid: Grid, count: number): Int32Array[] {
  const tileAt = fillNodes(partsOf(tree), capacity);
  const tilings = stripOrders(graph, grid, largest(capacity), count).map((order) => {
    const tileOf = new Int32Array(order.length);
    for (let index = 0; index < order.length; index++) tileOf[order[index]] = tileAt[index];
    const surfaces = surfacesOf(graph, tileOf, capacity.length);
    return { tileOf, surface: largest(surfaces) + sum(surfaces) / capacity.length };
  });
  return tilings.sort((a, b) => a.surface - b.surface).map(({ tileOf }) => tileOf);
}

/** Gives each switch a compact heap of tiles. */
export function placeTiles(
  { graph, network, capacity, grid }: Job,
  tileOf: Int32Array,
  options: PartitionOptions,
): Placement {
  const tiles = contract(graph, tileOf, capacity.length);
  return lookUp(
    placeGroups(tiles, network, capacity, { ...options, axes: grid && centresOf(grid, tileOf, capacity) }),
    tileOf,
  );
}

/** The mean coordinate of each tile along each axis. */
export function centresOf({ dims, rankAt }: Grid, tileOf: Int32Array, sizes: Int32Array): Float64Array[] {
  return stridesOf(dims).map((stride, axis) => {
    const total = new Float64Array(sizes.length);
    for (let position = 0; position < rankAt.length; position++)
      total[tileOf[rankAt[position]]] += ((position / stride) | 0) % dims[axis];
    return total.map((value, tile) => value / sizes[tile]);
  });
}

/** The bytes in and out of each tile. */
export function surfacesOf(
  { size, start, neighbours, weights }: Graph,
  tileOf: Int32Array,
  tiles: number,
): Float64Array {
  const surfaces = new Float64Array(tiles);
  for (let rank = 0; rank < size; rank++) {
    for (let edge = start[rank]; edge < start[rank + 1]; edge++) {
      if (tileOf[neighbours[edge]] !== tileOf[rank]) surfaces[tileOf[rank]] += weights[edge];
    }
  }
  return surfaces;
}
