// The binomial tree over all ranks, counted from the root. With `reordered` the ranks take their positions by BBMH for a
// broadcast and by BGMH for a gather or a scatter (Mirsadeghi and Afsahi, 2016), for any root and any number of ranks.

import { broadcastOrder, gatherOrder } from '../../map/methods/collective-reordering.js';
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, everyone } from '../dense/teams.js';
import { draftTrees } from '../dense/trees.js';

export const binomial: Algorithm<Dense> = (options) => {
  const arrange = arrangement(options, false);
  return (problem, { layout }) =>
    draftTrees(
      problem,
      [[arrange(everyone(problem), problem.name === 'bcast' ? broadcastOrder : gatherOrder, layout)]],
      2,
    );
};
