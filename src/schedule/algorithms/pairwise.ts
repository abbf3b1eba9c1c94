// The usual long alltoall: one exchange after the other, with `rank ^ round` for a power of two and else with a shift.
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { Draft } from '../form/draft.js';

export const pairwise: Algorithm<Dense> =
  () =>
  ({ ranks }) => {
    const draft = new Draft(ranks);
    const isPowerOfTwo = (ranks & (ranks - 1)) === 0;
    for (let source = 0; source < ranks; source++) {
      for (let round = 1; round < ranks; round++) {
        const target = isPowerOfTwo ? source ^ round : (source + round) % ranks;
        draft.send(round, source, target, source * ranks + target);
      }
    }
    draft.pacing = 'exchanges';
    return draft;
  };
