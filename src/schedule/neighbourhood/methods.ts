import { largest } from '../../support/arrays.js';
import { aggregate } from '../algorithms/aggregate.js';
import { colouring } from '../algorithms/colouring.js';
import { dimensionOrder } from '../algorithms/dimension-order.js';
import { direct } from '../algorithms/direct.js';
import { friends } from '../algorithms/friends.js';
import { halving } from '../algorithms/halving.js';
import { leaderScatter } from '../algorithms/leader-scatter.js';
import { oneSided } from '../algorithms/one-sided.js';
import { pairs } from '../algorithms/pairs.js';
import { proxyTree } from '../algorithms/proxy-tree.js';
import { torus } from '../algorithms/torus.js';
import { torusDirect } from '../algorithms/torus-direct.js';
import type { Methods } from '../choose/candidates.js';
import { ONE_SIDED } from '../names.js';
import type { Exchange } from './exchange.js';
import { offsetsOf } from './offsets.js';

/** Comparing out-neighbours takes time by the square of the degree. */
const MOST_COMPARISONS = 6e7;
const LONGEST_WALK = 4;
/** With fewer neighbours than this, nothing that combines messages can save any. */
const FEW_NEIGHBOURS = 4;

const degreesOf = ({ graph: { start } }: Exchange): Int32Array =>
  start.subarray(1).map((end, rank) => end - start[rank]);
const combines = (exchange: Exchange): boolean => largest(degreesOf(exchange)) >= FEW_NEIGHBOURS;
const compares = (exchange: Exchange): boolean =>
  combines(exchange) && degreesOf(exchange).reduce((total, degree) => total + degree ** 2, 0) <= MOST_COMPARISONS;
const isUneven = (exchange: Exchange): boolean =>
  largest(degreesOf(exchange)) * exchange.ranks > 2 * exchange.blockOf.length;

export const NEIGHBOURHOOD_METHODS: Methods<Exchange> = {
  direct: { algorithm: direct },
  'dimension-order': { algorithm: dimensionOrder },
  colouring: { algorithm: colouring, variants: ['', 'weighted'] },
  'proxy-tree': { algorithm: proxyTree, promises: isUneven },
  torus: {
    algorithm: torus,
    promises: (exchange) =>
      combines(exchange) &&
      offsetsOf(exchange.graph)
        .offsets.flat()
        .every((steps) => Math.abs(steps) <= LONGEST_WALK),
  },
  'torus-direct': { algorithm: torusDirect, promises: combines, variants: ['', 'basis'] },
  pairs: { algorithm: pairs, promises: compares },
  friends: { algorithm: friends, promises: compares, variants: ['k=3', 'k=4'] },
  halving: { algorithm: halving, promises: compares },
  aggregate: {
    algorithm: aggregate,
    promises: (_, { layout }) => layout.nodeOf.some((node) => node !== layout.nodeOf[0]),
  },
  'leader-scatter': {
    algorithm: leaderScatter,
    serves: ({ isGather }) => isGather,
    promises: (_, { layout }) => layout.dieLinks.some(Boolean),
  },
  [ONE_SIDED]: { algorithm: oneSided },
};
