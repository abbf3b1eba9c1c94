// Four heuristics that reorder ranks for one collective each, with no traffic graph (Mirsadeghi and Afsahi, 2016): take
// the next rank, and give it the free slot nearest to a rank already placed. Ties go to the lowest slot instead of a
// random one. The binomial forms are mended for any number of ranks, and BBMH's misprinted test is reversed.
import { switchesBetween } from '../../fabric/network.js';
import { minimumBy, range, sum } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import type { Mapper, MappingProblem, Placement } from '../problem.js';

/** Calls `place` for every rank but 0, in the order in which they choose. */
export type Heuristic = (ranks: number, place: (rank: number, reference: number) => void) => void;

/** RDMH, for recursive doubling: the partners of the last stages, which send the most, go nearest. */
export const recursiveDoublingOrder: Heuristic = (ranks, place) => {
  checkPowerOfTwo(ranks);
  const placed = new Uint8Array(ranks).fill(1, 0, 1);
  for (let count = 1, reference = 0; count < ranks; count++) {
    let span = ranks / 2;
    while (placed[reference ^ span]) span /= 2;
    const rank = reference ^ span;
    place(rank, reference);
    placed[rank] = 1;
    if (count % 2 === 0) reference = rank;
  }
};

/** RMH, for a ring: each rank next to the one before. */
export const ringOrder: Heuristic = (ranks, place) => {
  for (let rank = 1; rank < ranks; rank++) place(rank, rank - 1);
};

/** BBMH, for a binomial broadcast: depth first, the smallest subtree first. */
export const broadcastOrder: Heuristic = (ranks, place) => {
  const visit = (parent: number): void => {
    for (let span = 1; (parent & span) === 0 && parent + span < ranks; span *= 2) {
      place(parent + span, parent);
      visit(parent + span);
    }
  };
  visit(0);
};

/** BGMH, for a binomial gather: the heaviest edges of the tree first. */
export const gatherOrder: Heuristic = (ranks, place) => {
  const placed = [0];
  for (let span = 2 ** (31 - Math.clz32(ranks - 1)); span >= 1; span /= 2) {
    for (const parent of placed.filter((rank) => rank + span < ranks)) {
      place(parent + span, parent);
      placed.push(parent + span);
    }
  }
};

export function checkPowerOfTwo(ranks: number): void {
  if ((ranks & (ranks - 1)) !== 0)
    throw new InputError(`rdmh needs a power of two ranks, not ${ranks}`, { hint: 'Use --mapper auto.' });
}

export function nearestSlot(heuristic: Heuristic): Mapper {
  return (problem) => placeNearest(heuristic, problem, 0);
}

/** The node of each rank, with rank 0 on `firstNode`. `onPlaced` is told of each of the others in turn. */
export function placeNearest(
  heuristic: Heuristic,
  { network, capacity }: Pick<MappingProblem, 'network' | 'capacity'>,
  firstNode: number,
  onPlaced?: (rank: number, node: number, reference: number) => void,
): Placement {
  const placement = new Int32Array(sum(capacity));
  const free = capacity.slice();
  const open = new Set([...capacity.keys()].filter((node) => capacity[node] > 0));
  // A node stays the nearest with room until it is full, so most ranks need no search.
  const nearest = range(capacity.length);
  const take = (node: number): number => {
    if (--free[node] === 0) open.delete(node);
    return node;
  };
  placement[0] = take(firstNode);
  heuristic(placement.length, (rank, reference) => {
    const from = placement[reference];
    if (free[nearest[from]] === 0) nearest[from] = minimumBy(open, (node) => switchesBetween(network, from, node));
    placement[rank] = take(nearest[from]);
    onPlaced?.(rank, placement[rank], reference);
  });
  return placement;
}
