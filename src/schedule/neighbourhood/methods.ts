import { largest } from '../../support/arrays.js';
import type { CostContext } from '../algorithm.js';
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
import { isLarge } from '../importance.js';
import { ONE_SIDED } from '../names.js';
import type { Exchange } from './exchange.js';
import { offsetsOf } from './offsets.js';

/** Comparing out-neighbours takes time by the square of the degree. */
const MOST_COMPARISONS = { small: 6e7, large: 3e5 };
const LONGEST_WALK = 4;
/** With fewer neighbours than this, nothing that combines messages can save any. */
const FEW_NEIGHBOURS = 4;

const degreesOf = ({ graph: { start } }: Exchange): Int32Array =>
  start.subarray(1).map((end, rank) => end - start[rank]);
const combines = (exchange: Exchange): boolean => largest(degreesOf(exchange)) >= FEW_NEIGHBOURS;
const compares = (exchange: Exchange, context: CostContext): boolean =>
  combines(exchange) &&
  degreesOf(exchange).reduce((total, degree) => total + degree ** 2, 0) <=
    MOST_COMPARISONS[isLarge(context) ? 'large' : 'small'];
const longestWalk = ({ graph }: Exchange): number => largest(offsetsOf(graph).offsets.flat().map(Math.abs));
const isUneven = (exchange: Exchange): boolean =>
  largest(degreesOf(exchange)) * exchange.ranks > 2 * exchange.blockOf.length;

export const NEIGHBOURHOOD_METHODS: Methods<Exchange> = {
  direct: { algorithm: direct },
  'dimension-order': { algorithm: dimensionOrder },
  colouring: { algorithm: colouring, variants: ['', 'weighted'] },
  'proxy-tree': { algorithm: proxyTree, promises: isUneven },
  torus: {
    algorithm: torus,
    promises: (exchange) => combines(exchange) && longestWalk(exchange) <= LONGEST_WALK,
  },
  'torus-direct': {
    algorithm: torusDirect,
    // With single steps alone it is the same as torus.
    promises: (exchange, context) => combines(exchange) && !(isLarge(context) && longestWalk(exchange) === 1),
    variants: ['', 'basis'],
  },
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
