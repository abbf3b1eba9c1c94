import type { Method, Methods } from '../choose/candidates.js';
import { nodesOf } from '../dense/node-steps.js';
import type { ReductionName } from '../names.js';
import {
  binomial,
  hierarchical,
  lanes,
  linear,
  multiplying,
  rabenseifner,
  rack,
  recursiveDoubling,
  ring,
} from './algorithms.js';
import type { Reduction } from './reduction.js';

/** A ring has messages by the square of its length, and beyond this halving moves as few bytes in far fewer rounds. */
export const LONGEST_RING = 128;

/** Up to this many ranks every algorithm is built in no time. */
const FEW_RANKS = 32;
const FEW_ON_A_NODE = 4;

/** Inside one node a library reduces in shared memory, of which the cost model knows nothing. */
const where =
  (isPromising: (ranks: number, nodes: number) => boolean): Method<Reduction>['promises'] =>
  ({ ranks }, { layout }) => {
    const nodes = nodesOf(layout).length;
    return nodes > 1 && isPromising(ranks, nodes);
  };

const serving = (algorithm: Method<Reduction>['algorithm'], ...names: ReductionName[]): Method<Reduction> => ({
  algorithm,
  serves: ({ name }) => names.includes(name),
  promises: where(() => true),
});
const hasFewOnANode = where((ranks, nodes) => ranks <= Math.max(FEW_RANKS, FEW_ON_A_NODE * nodes));
const hasShortRing = where((ranks, nodes) => ranks <= (ranks === nodes ? LONGEST_RING : FEW_RANKS));

/** Where a name is also a dense algorithm's, it takes all the options of that one. */
export const REDUCTION_METHODS: Methods<Reduction> = {
  'recursive-doubling': { ...serving(recursiveDoubling, 'allreduce'), promises: hasFewOnANode },
  multiplying: { ...serving(multiplying, 'allreduce'), variants: ['leaders', 'leaders,k=8'] },
  binomial: { ...serving(binomial, 'allreduce', 'reduce'), variants: ['', 'reordered'] },
  linear: { ...serving(linear, 'reduce-scatter'), promises: hasShortRing },
  hierarchical: {
    ...serving(hierarchical, 'allreduce', 'reduce', 'reduce-scatter'),
    promises: where((ranks, nodes) => nodes < ranks),
  },
  rack: { ...serving(rack, 'allreduce', 'reduce'), variants: ['', 'k=4', 'k=16'] },
  rabenseifner: { ...serving(rabenseifner, 'allreduce', 'reduce', 'reduce-scatter'), variants: ['', 'leaders'] },
  ring: { ...serving(ring, 'allreduce', 'reduce-scatter'), promises: hasShortRing },
  lanes: {
    ...serving(lanes, 'allreduce'),
    promises: where((ranks, nodes) => nodes < ranks && ranks * nodes <= LONGEST_RING ** 2),
  },
};
