// Embeds a grid in a torus by coordinates. The folded grid and the nodes are cut into slabs, rows and cells by count,
// which gives exact tiles where they fit, and still serves a partial or uneven allocation.
import type { TorusLayout } from '../../fabric/torus-layout.js';
import { groupBy, lookUp, product, range, sum } from '../../support/arrays.js';
import { compareAlong } from '../along-axes.js';
import type { Grid } from '../grid/grid.js';
import { centresOf } from '../grid/place-tiles.js';
import { trafficByAxis } from '../grid/tilings.js';
import type { Placement } from '../problem.js';
import type { Search } from '../search/attempt.js';
import { applyFold, type Fold, foldsOf } from './folds.js';
import { shiftToFirstNode } from './shift.js';

/** As many folds of each kind are built as fit this many ranks, within the limits. */
const RANKS_EMBEDDED = 2 ** 15;
const [FEWEST_FOLDS, MOST_FOLDS] = [1, 6];

export interface Embedding {
  placement: Placement;
  /** Whether it is equal tiles, side by side as in the grid. */
  isPlain: boolean;
}

/** Promising embeddings of the ranks, and of each tiling's tiles. */
export function embedGrid(search: Search, layout: TorusLayout, grid: Grid, tilings: Int32Array[]): Embedding[] {
  const { graph, capacity } = search;
  const traffic = trafficByAxis(graph, grid);
  const box = layout.coordinates.map((values) => new Set(values).size);
  const folds = foldsOf(grid.dims, traffic, box);
  const count = Math.max(FEWEST_FOLDS, Math.min(MOST_FOLDS, Math.floor(RANKS_EMBEDDED / graph.size)));
  const best = (isWanted: (fold: Fold) => boolean): Fold[] => folds.filter(isWanted).slice(0, count);
  const isEven = capacity.every((ranks) => ranks === capacity[0]);
  const isWhole = isEven && product(box) === capacity.length;

  const ranks = centresOf(grid, range(graph.size), new Int32Array(graph.size).fill(1));
  const chosen = new Set([...best(({ isPlain }) => isPlain), ...best(({ isExact }) => isExact), ...best(() => true)]);
  const ofRanks = [...chosen].map((fold) => ({
    placement: cutByCount(applyFold(fold, grid.dims, ranks), layout, capacity),
    isPlain: fold.isPlain && isWhole,
  }));
  // Cutting ranks by count leaves ragged tiles where nothing fits, and a node's own link pays for that.
  const one = new Int32Array(capacity.length).fill(1);
  const ofTiles = (isEven ? tilings.slice(0, count) : []).flatMap((tileOf) => {
    const centres = centresOf(grid, tileOf, capacity);
    return best(() => true).map((fold) => ({
      placement: lookUp(cutByCount(applyFold(fold, grid.dims, centres), layout, one), tileOf),
      isPlain: false,
    }));
  });
  const periodic = traffic.map((axis) => axis.periodic);
  return [...ofRanks, ...ofTiles].map(({ placement, isPlain }) => ({
    placement: shiftToFirstNode(placement, { ...grid, periodic }, layout, capacity),
    isPlain,
  }));
}

/** The node of each point, where each node takes as many as it has room for. */
function cutByCount(points: Float64Array[], { coordinates }: TorusLayout, room: Int32Array): Int32Array {
  const nodeOf = new Int32Array(points[0].length);
  const cut = (some: Int32Array, nodes: number[], axis: number): void => {
    some.sort(compareAlong(points, axis));
    // Below the last axis are the nodes that share a switch.
    const planeOf = (node: number): number => coordinates[axis]?.[node] ?? node;
    let taken = 0;
    for (const [, plane] of [...groupBy(nodes, planeOf)].sort(([a], [b]) => a - b)) {
      const share = some.subarray(taken, taken + sum(plane.map((node) => room[node])));
      taken += share.length;
      if (plane.length > 1) cut(share, plane, axis + 1);
      else for (const point of share) nodeOf[point] = plane[0];
    }
  };
  cut(range(nodeOf.length), [...room.keys()], 0);
  return nodeOf;
}
