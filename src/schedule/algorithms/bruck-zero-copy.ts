// The zero-copy Bruck of Träff, Rougier and Hunold (2014): datatypes of absolute addresses, made once for each set of
// buffers, take the place of packing. A block in transit has a scratch slot for each hop, and never borrows a receive slot,
// so blocks may differ in size.
import type { Algorithm } from '../algorithm.js';
import { bruckRounds } from '../dense/bruck-rounds.js';
import type { Dense } from '../dense/dense.js';

export const bruckZeroCopy: Algorithm<Dense> =
  () =>
  ({ ranks }) =>
    Object.assign(bruckRounds(ranks, -1, 'slots'), { usesDatatypes: true });
