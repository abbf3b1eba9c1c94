// A long broadcast as a binomial scatter of its parts and a ring allgather of them (van de Geijn's method): first among the
// leaders of the nodes, whose ring follows the fabric by RMH, and then inside each node.

import { ringOrder } from '../../map/methods/collective-reordering.js';
import type { Algorithm } from '../algorithm.js';
import { passAround } from '../dense/allgathers.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, byNode, everyone, leadersOf, type Team } from '../dense/teams.js';
import { knomialTree } from '../dense/trees.js';
import { Draft } from '../draft.js';

const DIVISIONS = 2 ** 20;

export const scatterAllgather: Algorithm<Dense> = (options) => {
  const arrange = arrangement(options, true);
  return (problem, { layout }) => {
    const draft = new Draft(problem.ranks, DIVISIONS);
    const nodes = byNode(everyone(problem), layout);
    const rounds = spread(draft, arrange(leadersOf(nodes), ringOrder, layout), 0);
    for (const team of nodes) spread(draft, team, rounds);
    draft.pacing = 'sends';
    return draft;
  };
};

/** Returns the first round after its own. */
function spread(draft: Draft, team: Team, first: number): number {
  const cut = (position: number): number => Math.floor((position * DIVISIONS) / team.length);
  const branches = knomialTree(team.length, 2);
  const levels = (branches[0]?.height ?? -1) + 1;
  const scattered = new Map([[team[0], [0, team.length]]]);
  for (const { parent, child, end, height } of branches) {
    draft.send(first + levels - 1 - height, team[parent], team[child], 0, cut(child), cut(end));
    scattered.set(team[child], [child, end]);
  }
  const rounds = passAround(team, (round, source, target, part) => {
    const [from, to] = scattered.get(target) ?? [];
    if (part < from || part >= to) draft.send(first + levels + round, source, target, 0, cut(part), cut(part + 1));
  });
  return first + levels + rounds;
}
