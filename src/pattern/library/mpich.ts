// MPICH 4 with its default tuning, for built-in operations. Its ch4 device sends reductions and shorter broadcasts through
// a leader on each node.
import { powerOfTwoIn } from '../algorithms.js';
import * as forms from './forms.js';
import * as reductions from './reductions.js';
import { isPowerOfTwo, type LibraryModel, type Rule, type Rules } from './rules.js';

const FEW_RANKS = 8;
const SHORT_BCAST = 12_288;
const SHORT_REDUCE = 2048;
const SHORT_ALLGATHER = 81_920;
const SHORT_ALLTOALL = 256;
const LONG_MESSAGE = 524_288;
/** A profile has bytes and no counts, so an element is taken for a double. */
const ELEMENT_BYTES = 8;

/** Halving needs an element for each rank that works. */
export function canHalve(ranks: number, bytes: number): boolean {
  return bytes >= ELEMENT_BYTES * powerOfTwoIn(ranks);
}

const allgather: Rule = (ranks, bytes) => {
  if (isPowerOfTwo(ranks)) return ranks * bytes < LONG_MESSAGE ? forms.doublingAllgather : forms.ringAllgather;
  return ranks * bytes < SHORT_ALLGATHER ? forms.bruckAllgather : forms.ringAllgather;
};

const rules: Rules = {
  bcast: (ranks, bytes) => {
    if (ranks < FEW_RANKS || bytes <= SHORT_BCAST) return forms.down.binomial;
    return isPowerOfTwo(ranks) && bytes <= LONG_MESSAGE ? forms.scatterThenDoubling : forms.scatterThenRing;
  },
  gather: () => forms.binomialGather,
  scatter: () => forms.binomialScatter,
  allgather,
  allgatherv: allgather,
  alltoall: (ranks, bytes) =>
    ranks >= FEW_RANKS && bytes <= SHORT_ALLTOALL ? forms.bruckAlltoall : forms.directAlltoall,
  reduce: (ranks, bytes) =>
    bytes > SHORT_REDUCE && canHalve(ranks, bytes) ? reductions.halvingReduce : forms.up.binomial,
  allreduce: (ranks, bytes) => (canHalve(ranks, bytes) ? reductions.halvingAllreduce : reductions.doublingAllreduce),
  'reduce-scatter': (ranks, bytes) =>
    ranks * bytes < LONG_MESSAGE ? reductions.farthestFirstReduceScatter : forms.directAlltoall,
  scan: () => forms.doublingScan,
};

export const mpich: LibraryModel = {
  rules,
  amongLeaders(operation, bytes, { ranks }) {
    if (operation === 'reduce' || operation === 'allreduce') return rules[operation];
    if (operation !== 'bcast') return undefined;
    return ranks < FEW_RANKS || bytes < (isPowerOfTwo(ranks) ? LONG_MESSAGE : SHORT_BCAST) ? rules.bcast : undefined;
  },
};
