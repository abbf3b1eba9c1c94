// Reductions that work on a power of two ranks (Rabenseifner and Träff, 2004). To get there the first ranks pair up, and
// one of each pair sits out.
import { hypercube, powerOfTwoIn } from '../algorithms.js';
import { type Form, inTurn, ringAllgather, scaled } from './forms.js';

/** `stays` is the one of each pair that works. `blocks` go to it and from it. */
function folded(core: Form, stays: 0 | 1, blocks: (ranks: number) => [to: number, from: number]): Form {
  return (ranks, send) => {
    const size = powerOfTwoIn(ranks);
    const pairs = ranks - size;
    const [to, from] = blocks(ranks);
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
  () => [1, 1],
);
export const halvingAllreduce = folded(inTurn(halving, halving), 1, () => [1, 1]);
/** Open MPI's pairs each reduce half of the vector first. */
export const sharedHalvingAllreduce = folded(inTurn(halving, halving), 0, () => [1, 1.5]);
export const ringAllreduce = scaled(ringAllgather, (ranks) => 2 / ranks);
export const halvingReduce = folded(inTurn(halving, gatherHalves), 0, () => [1, 0]);

/** In these a block is one rank's part of the result. */
export const farthestFirstReduceScatter = wholeVector(exchanging((span, ranks) => span / ranks));
export const nearestFirstReduceScatter = wholeVector(halving);

function wholeVector(core: Form): Form {
  return scaled(
    folded(core, 1, (ranks) => [1, 1 / ranks]),
    (ranks) => ranks,
  );
}
