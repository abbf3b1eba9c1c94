// The modified Bruck of Träff, Rougier and Hunold (2014): blocks go the other way round, and each is unpacked straight into
// its final slot, so there is no last copy.
import type { Algorithm } from '../algorithm.js';
import { bruckRounds } from '../dense/bruck-rounds.js';
import type { Dense } from '../dense/dense.js';

export const bruckModified: Algorithm<Dense> =
  () =>
  ({ ranks }) =>
    bruckRounds(ranks, -1, 'slots');
