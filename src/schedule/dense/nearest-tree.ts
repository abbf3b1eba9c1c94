// Topology- and speed-aware broadcast (Subramoni, 2013): the tree keeps its shape, and each position, larger subtrees
// first, takes the unused node with the least delay to its parent's. The thesis has no rule for ties; the lowest rank wins.
import { switchesBetween } from '../../fabric/network.js';
import { groupBy, minimumBy } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import type { Dense } from './dense.js';
import { byNode, everyone, leadersOf } from './teams.js';
import { type Branch, draftTrees, knomialTree, radixIn } from './trees.js';

/** Puts the branches of the tree in the order in which they choose. */
export type Traversal = (branchesOf: (parent: number) => Branch[]) => Branch[];

/** The delay is the number of switches, or with `speed` the slowness of the slower adapter. */
export function nearestTree(traverse: Traversal): Algorithm<Dense> {
  return (options) => {
    const [radix, isBySpeed] = [radixIn(options, 4), options.flag('speed')];
    return (problem, { layout }) => {
      const { network, nodeOf } = layout;
      const delay = (a: number, b: number): number =>
        isBySpeed ? Math.max(network.slowness[a], network.slowness[b]) : switchesBetween(network, a, b);
      const nodes = byNode(everyone(problem), layout);
      const [root, ...others] = leadersOf(nodes);
      const unused = new Set(others.sort((a, b) => a - b));
      const branches = groupBy(knomialTree(nodes.length, radix), ({ parent }) => parent);
      const leaders = [root];
      for (const { parent, child } of traverse((position) => branches.get(position) ?? [])) {
        leaders[child] = minimumBy(unused, (rank) => delay(nodeOf[leaders[parent]], nodeOf[rank]));
        unused.delete(leaders[child]);
      }
      return draftTrees(problem, [nodes, [leaders]], radix);
    };
  };
}
