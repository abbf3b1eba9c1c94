// The broadcast of Subramoni (2013) in which a whole subtree takes its nodes before the next one does.
import { nearestTree } from '../dense/nearest-tree.js';
import type { Branch } from '../dense/trees.js';

export const depthFirst = nearestTree((branchesOf) => {
  const below = (parent: number): Branch[] => branchesOf(parent).flatMap((branch) => [branch, ...below(branch.child)]);
  return below(0);
});
