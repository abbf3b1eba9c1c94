// TACS1 (Subramoni, 2013): an alltoall that takes as many steps as it needs to keep every link within its conflicts.
// `flows` is one more than the thesis's allowed conflicts.
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { draftSteps, nodesOf, planSteps, USUAL_FLOWS } from '../dense/node-steps.js';

export const tacs1: Algorithm<Dense> = (options) => {
  const flows = options.count('flows') ?? USUAL_FLOWS;
  return (problem, { layout }) => draftSteps(problem, layout, planSteps(layout.network, nodesOf(layout), flows).steps);
};
