// Common-neighbour combining (Mirsadeghi et al., 2017): two ranks that share out-neighbours swap blocks, and each serves
// half of those with one message. In an alltoall a rank gets only the blocks for its half, which the paper leaves open.
import type { Algorithm } from '../algorithm.js';
import type { Exchange } from '../neighbourhood/exchange.js';
import { combineInGroups } from '../neighbourhood/groups.js';

/** The fewest common neighbours with which a pair saves a message. */
const USUAL_COMMON = 4;

export const pairs: Algorithm<Exchange> = (options) => {
  const threshold = (options.count('common') ?? USUAL_COMMON) - 1;
  return (exchange) => combineInGroups(exchange, { size: 2, threshold });
};
