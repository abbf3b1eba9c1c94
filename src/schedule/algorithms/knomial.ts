// A k-nomial broadcast among the leaders of the nodes in rank order, and then inside each node, as MVAPICH has it.
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { byNode, everyone, leadersOf } from '../dense/teams.js';
import { draftTrees, radixIn } from '../dense/trees.js';

export const knomial: Algorithm<Dense> = (options) => {
  const radix = radixIn(options, 4);
  return (problem, { layout }) => {
    const nodes = byNode(everyone(problem), layout);
    return draftTrees(problem, [nodes, [leadersOf(nodes)]], radix);
  };
};
