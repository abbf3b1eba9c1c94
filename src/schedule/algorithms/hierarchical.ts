// Two levels, with the leaders and the ranks of each node reordered apart (Mirsadeghi and Afsahi, 2016). Rooted collectives
// take binomial trees. An allgather is a gather in each node, an exchange among the leaders by doubling or with `ring`
// around a ring, and a broadcast in each node, from which we leave out what a subtree has sent up itself.

import { broadcastOrder, gatherOrder, ringOrder } from '../../map/methods/collective-reordering.js';
import { groupBy, largest } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { passAround, passByDoubling } from '../dense/allgathers.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, byNode, doublingOrderFor, everyone, leadersOf, type Team } from '../dense/teams.js';
import { climb, draftTrees } from '../dense/trees.js';
import { Draft } from '../form/draft.js';

export const hierarchical: Algorithm<Dense> = (options) => {
  const [arrange, isRing] = [arrangement(options, true), options.flag('ring')];
  return (problem, { layout }) => {
    const treeOrder = problem.name === 'bcast' ? broadcastOrder : gatherOrder;
    const nodes = byNode(everyone(problem), layout).map((team) => arrange(team, treeOrder, layout));
    if (problem.name !== 'allgather')
      return draftTrees(problem, [nodes, [arrange(leadersOf(nodes), treeOrder, layout)]], 2);
    const leaders = arrange(leadersOf(nodes), isRing ? ringOrder : doublingOrderFor(nodes.length), layout);
    return draftAllgather(problem.ranks, nodes, leaders, isRing ? passAround : passByDoubling);
  };
};

function draftAllgather(ranks: number, nodes: Team[], leaders: Team, exchange: typeof passAround): Draft {
  const draft = new Draft(ranks);
  const climbs = climb(ranks, [nodes], 2);
  const first = largest(climbs.map(({ round }) => round)) + 1;
  const ledBy = groupBy(nodes, ([leader]) => leader);
  const rounds = exchange(leaders, (round, source, target, owner) => {
    for (const block of ledBy.get(leaders[owner])?.[0] ?? []) draft.carry(first + round, source, target, block);
  });
  for (const { round, parent, child, carried } of climbs) {
    const own = new Set(carried);
    for (const block of carried) draft.carry(round, child, parent, block);
    for (let block = 0; block < ranks; block++)
      if (!own.has(block)) draft.carry(2 * first + rounds - round, parent, child, block);
  }
  return draft;
}
