// Every block goes straight from its owner to where it is wanted, all at once.
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { Draft } from '../form/draft.js';

export const linear: Algorithm<Dense> =
  () =>
  ({ ranks, blockStart, slotStart, wanted }) => {
    const draft = new Draft(ranks);
    const ownerOf = new Int32Array(blockStart[ranks]);
    for (let rank = 0; rank < ranks; rank++) ownerOf.fill(rank, blockStart[rank], blockStart[rank + 1]);
    for (let rank = 0; rank < ranks; rank++)
      for (let slot = slotStart[rank]; slot < slotStart[rank + 1]; slot++)
        draft.send(0, ownerOf[wanted[slot]], rank, wanted[slot]);
    return draft;
  };
