// Bruck's alltoall in log2(p) rounds, as Träff, Rougier and Hunold (2014) give it: all blocks arrive in a temporary, and one
// last copy puts them in order. The first rotation is left out, since packing a message does it anyway.
import type { Algorithm } from '../algorithm.js';
import { bruckRounds } from '../dense/bruck-rounds.js';
import type { Dense } from '../dense/dense.js';

export const bruck: Algorithm<Dense> =
  () =>
  ({ ranks }) =>
    bruckRounds(ranks, 1, 'scratch');
