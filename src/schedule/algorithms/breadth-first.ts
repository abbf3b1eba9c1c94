// The broadcast of Subramoni (2013) in which all children of a position take their nodes before any grandchild does.
import { nearestTree } from '../dense/nearest-tree.js';

export const breadthFirst = nearestTree((branchesOf) => {
  const queue = [...branchesOf(0)];
  for (const { child } of queue) queue.push(...branchesOf(child));
  return queue;
});
