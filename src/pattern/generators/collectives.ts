import type { Description, Recipe } from '../description.js';
import { TrafficBuilder } from '../traffic.js';

type Send = (source: number, target: number, blocks: number) => void;
type Generator = (description: Description) => Recipe;

/** An allgather in which each rank passes a block to the next, once for every other rank. */
export const ring: Generator = collective((ranks, send) => {
  for (let rank = 0; rank < ranks; rank++) send(rank, (rank + 1) % ranks, ranks - 1);
});

/** An allgather whose messages double at each stage. Ranks beyond a power of two go through a partner below it. */
export const recursiveDoubling: Generator = collective((ranks, send) => {
  const core = 2 ** (31 - Math.clz32(ranks));
  const extra = ranks - core;
  for (let rank = 0; rank < extra; rank++) {
    send(core + rank, rank, 1);
    send(rank, core + rank, ranks - 1);
  }
  for (let span = 1; span < core; span *= 2) {
    for (let rank = 0; rank < core; rank++) {
      const extraHeld = Math.min(span, Math.max(0, extra - (rank - (rank % span))));
      send(rank, rank ^ span, span + extraHeld);
    }
  }
});

/** In a binomial tree a rank's parent is the rank without its lowest set bit. */
export const binomialBcast: Generator = collective((ranks, send) => {
  for (let rank = 1; rank < ranks; rank++) send(rank & (rank - 1), rank, 1);
});

/** Each rank passes on the blocks of its whole subtree. */
export const binomialGather: Generator = collective((ranks, send) => {
  for (let rank = 1; rank < ranks; rank++) send(rank, rank & (rank - 1), Math.min(rank & -rank, ranks - rank));
});

function collective(sendAll: (ranks: number, send: Send) => void): Generator {
  return (description) => {
    const bytes = description.bytes();
    return {
      generate(ranks) {
        const builder = new TrafficBuilder();
        sendAll(ranks, (source, target, blocks) => builder.add(source, target, blocks * bytes));
        return builder.build(ranks);
      },
    };
  };
}
