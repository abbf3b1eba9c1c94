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

const serving = (algorithm: Method<Reduction>['algorithm'], ...names: ReductionName[]): Method<Reduction> => ({
  algorithm,
  serves: ({ name }) => names.includes(name),
  promises: () => true,
});
const hasFewRanks: Method<Reduction>['promises'] = ({ ranks }) => ranks <= LONGEST_RING;
const sharesNodes: Method<Reduction>['promises'] = ({ ranks }, { layout }) => nodesOf(layout).length < ranks;

/** Where a name is also a dense algorithm's, it takes all the options of that one. */
export const REDUCTION_METHODS: Methods<Reduction> = {
  'recursive-doubling': serving(recursiveDoubling, 'allreduce'),
  multiplying: { ...serving(multiplying, 'allreduce'), variants: ['', 'leaders', 'leaders,k=8'] },
  binomial: { ...serving(binomial, 'allreduce', 'reduce'), variants: ['', 'reordered'] },
  linear: { ...serving(linear, 'reduce-scatter'), promises: hasFewRanks },
  hierarchical: { ...serving(hierarchical, 'allreduce', 'reduce', 'reduce-scatter'), promises: sharesNodes },
  rack: { ...serving(rack, 'allreduce', 'reduce'), variants: ['', 'k=4', 'k=16'] },
  rabenseifner: { ...serving(rabenseifner, 'allreduce', 'reduce', 'reduce-scatter'), variants: ['', 'leaders'] },
  ring: { ...serving(ring, 'allreduce', 'reduce-scatter'), promises: hasFewRanks },
  lanes: {
    ...serving(lanes, 'allreduce'),
    promises: ({ ranks }, { layout }) => {
      const nodes = nodesOf(layout).length;
      return nodes < ranks && ranks * nodes <= LONGEST_RING ** 2;
    },
  },
};
