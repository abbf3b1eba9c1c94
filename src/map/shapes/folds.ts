// The ways to lay a grid onto a box of another shape, by folding. Each side of the box is
// factored into pieces, and each axis of the grid winds back and forth through its own pieces, so that no step is lost.
import { factorisations } from '../../pattern/grid.js';
import { product, sum } from '../../support/arrays.js';
import type { AxisTraffic } from '../grid/tilings.js';

/** Grids of many dimensions can be folded in millions of ways. Those with the fewest pieces come first. */
const MOST_WAYS_FOR_A_SIDE = 24;

export interface Piece {
  gridAxis: number;
  size: number;
  /** The hops of one step within this piece. */
  stride: number;
}

export interface Fold {
  /** The pieces of each side of the box, and the same by each axis of the grid. The coarsest come first. */
  sides: Piece[][];
  axes: Piece[][];
  /** Whether all tiles come out alike. */
  isExact: boolean;
  /** Whether it is exact, and each axis of the grid lies along one side at most. */
  isPlain: boolean;
}

/** All folds, the one with the fewest estimated hop-bytes first. */
export function foldsOf(dims: number[], traffic: AxisTraffic[], box: number[]): Fold[] {
  const ways = box.map((side) => waysToCut(side, dims));
  const all = ways.reduce<Piece[][][]>(
    (some, next) => some.flatMap((sides) => next.map((way) => [...sides, way])),
    [[]],
  );
  const rated = all.map((sides) => {
    const axes = dims.map((_, axis) =>
      sides
        .flat()
        .filter(({ gridAxis }) => gridAxis === axis)
        .sort((a, b) => b.stride - a.stride),
    );
    const isExact = axes.every((pieces, axis) => dims[axis] % tilesAlong(pieces) === 0);
    const isPlain = isExact && [...sides, ...axes].every(({ length }) => length <= 1);
    const cost = sum(axes.map((pieces, axis) => hopBytesAlong(pieces, dims[axis], traffic[axis])));
    return { fold: { sides, axes, isExact, isPlain }, cost };
  });
  return rated.sort((a, b) => a.cost - b.cost).map(({ fold }) => fold);
}

/** Where points of the grid come to lie in the box. Both are one list of coordinates for each axis. */
export function applyFold({ sides, axes }: Fold, dims: number[], points: Float64Array[]): Float64Array[] {
  const within = new Map<Piece, Float64Array>();
  for (const [axis, pieces] of axes.entries()) {
    let share = points[axis].map((value) => (value + 0.5) / dims[axis]);
    for (const piece of pieces) {
      // A point on the far edge belongs to the last step.
      const places = share.map((value) => Math.min(value, 1 - 1e-12) * piece.size);
      within.set(piece, places);
      share = places.map((place) => (Math.floor(place) % 2 === 0 ? place % 1 : 1 - (place % 1)));
    }
  }
  return sides.map((pieces) =>
    pieces.reduce((coarse, piece) => {
      const places = within.get(piece) ?? coarse;
      return coarse.map((value, point) => {
        const step = Math.floor(value);
        return step * piece.size + (step % 2 === 0 ? places[point] : piece.size - places[point]);
      });
    }, new Float64Array(points[0].length)),
  );
}

function waysToCut(side: number, dims: number[]): Piece[][] {
  const cuts = factorisations(side, dims.length).map((sizes) =>
    sizes.flatMap((size, gridAxis) => (size > 1 ? { gridAxis, size } : [])),
  );
  const misfits = (cut: (typeof cuts)[number]): number =>
    cut.filter(({ gridAxis, size }) => dims[gridAxis] % size !== 0).length;
  return cuts
    .sort((a, b) => a.length + misfits(a) - b.length - misfits(b))
    .flatMap((cut) => (cut.length > 1 ? [cut, cut.toReversed()] : [cut]))
    .slice(0, MOST_WAYS_FOR_A_SIDE)
    .map((cut) => cut.map((piece, index) => ({ ...piece, stride: tilesAlong(cut.slice(index + 1)) })));
}

function tilesAlong(pieces: Pick<Piece, 'size'>[]): number {
  return product(pieces.map(({ size }) => size));
}

/** Each cut across the axis severs the same bytes, which also cross two nodes' own links. */
function hopBytesAlong(pieces: Piece[], size: number, { bytes, periodic }: AxisTraffic): number {
  const tiles = tilesAlong(pieces);
  const hops = sum(pieces.map((piece, index) => tilesAlong(pieces.slice(0, index)) * (piece.size - 1) * piece.stride));
  const cuts = tiles - 1 + Number(periodic && tiles > 1);
  // With more tiles than ranks along it, neighbours skip tiles.
  return (bytes / size) * (hops + 2 * cuts) * Math.max(1, tiles / size);
}
