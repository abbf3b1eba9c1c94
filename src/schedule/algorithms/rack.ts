// Rack-aware gather and scatter (Subramoni, 2013): through node leaders and leaf leaders, so that R leaves exchange R - 1
// messages. The root leads its own node and leaf, which saves the thesis's last hop. Blocks land in rank order under any
// placement, which two nested MPI_Gather calls cannot do (Träff and Rougier, 2014).
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { byLeaf, byNode, everyone, leadersOf } from '../dense/teams.js';
import { draftTrees, radixIn } from '../dense/trees.js';

export const rack: Algorithm<Dense> = (options) => {
  const radix = radixIn(options, 2);
  return (problem, { layout }) => {
    const nodes = byNode(everyone(problem), layout);
    const leaves = byLeaf(leadersOf(nodes), layout);
    return draftTrees(problem, [nodes, leaves, [leadersOf(leaves)]], radix);
  };
};
