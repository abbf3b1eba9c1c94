// Reductions that work on a power of two ranks (Rabenseifner and Träff, 2004). To get there the first ranks pair up, and
// one of each pair sits out.
import { hypercube, powerOfTwoIn } from '../algorithms.js';
import { type Form, inTurn, ringAllgather, scaled } from './forms.js';

/** `stays` is the one of each pair that works. So many blocks go `to` it, and come back `from` it. */
function folded(core: Form, stays: 0 | 1, [to, from]: [number, number]): Form {
  return (ranks, send) => {
    const size = powerOfTwoIn(ranks);
    const pairs = ranks - size;
    for (let pair = 0; pair < pairs; pair++) {
      send(2 * pair + 1 - stays, 2 * pair + stays, to);
      send(2 * pair + stays, 2 * pair + 1 - stays, from);
    }
    const rankOf = (position: number): number => (position < pairs ? 2 * position + stays : position + pairs);
    core(size, (source, target, count) => send(rankOf(source), rankOf(target), count));
  };
}

const exchanging =
  (share: (span: number, ranks: number) => number): Form =>
  (ranks, send) =>
    hypercube(ranks, (rank, span) => send(rank, rank ^ span, share(span, ranks)));

/** The vector is halved at each stage, and the nearest partner gets the largest part. */
const halving = exchanging((span) => 1 / (2 * span));

/** The halves come together again, the smallest from the farthest partner. */
const gatherHalves: Form = (ranks, send) => {
  for (let child = 1; child < ranks; child++) {
    const span = powerOfTwoIn(child);
    send(child, child - span, 1 / (2 * span));
  }
};

export const doublingAllreduce = folded(
  exchanging(() => 1),
  1,
  [1, 1],
);
export const halvingAllreduce = folded(inTurn(halving, halving), 1, [1, 1]);
/** Open MPI's pairs each reduce half of the vector first. */
export const sharedHalvingAllreduce = folded(inTurn(halving, halving), 0, [1, 1.5]);
export const ringAllreduce = scaled(ringAllgather, (ranks) => 2 / ranks);
export const halvingReduce = folded(inTurn(halving, gatherHalves), 0, [1, 0]);

/** In these two a block is one rank's part of the result. A rank that works for a pair ends with two. */
export const farthestFirstReduceScatter: Form = (ranks, send) => {
  const pairs = ranks - powerOfTwoIn(ranks);
  const partsFrom = (first: number, span: number): number => span + Math.min(span, Math.max(0, pairs - first));
  const core: Form = (size, pass) =>
    hypercube(size, (rank, span) => pass(rank, rank ^ span, partsFrom((rank ^ span) & -span, span)));
  folded(core, 1, [ranks, 1])(ranks, send);
};

export const nearestFirstReduceScatter: Form = (ranks, send) => {
  const core = scaled(halving, () => ranks);
  folded(core, 1, [ranks, 1])(ranks, send);
};
