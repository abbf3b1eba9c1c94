// A long broadcast in parts that follow one another along a chain of the nodes' leaders, so that the data crosses each link
// once. The chain follows the fabric by RMH (Mirsadeghi and Afsahi, 2016). Each part goes on down a binomial tree in each node.

import { ringOrder } from '../../map/methods/collective-reordering.js';
import { InputError } from '../../support/errors.js';
import type { Algorithm } from '../algorithm.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, byNode, everyone, leadersOf } from '../dense/teams.js';
import { knomialTree } from '../dense/trees.js';
import { Draft } from '../form/draft.js';

const USUAL_PARTS = 32;
const MOST_PARTS = 1024;

export const pipeline: Algorithm<Dense> = (options) => {
  const [arrange, parts] = [arrangement(options, true), options.count('parts') ?? USUAL_PARTS];
  if (parts > MOST_PARTS) throw new InputError(`parts must be at most ${MOST_PARTS}`);
  return (problem, { layout }) => {
    const draft = new Draft(problem.ranks, parts);
    const roundOf = new Int32Array(problem.ranks);
    const pass = (source: number, target: number): void => {
      for (let part = 0; part < parts; part++) draft.send(roundOf[source] + part, source, target, 0, part, part + 1);
      roundOf[target] = roundOf[source] + 1;
    };
    const nodes = byNode(everyone(problem), layout);
    const leaders = arrange(leadersOf(nodes), ringOrder, layout);
    for (let link = 1; link < leaders.length; link++) pass(leaders[link - 1], leaders[link]);
    for (const team of nodes)
      for (const { parent, child } of knomialTree(team.length, 2)) pass(team[parent], team[child]);
    // Parts that all left at once would share the link, and the first would arrive with the last.
    draft.pacing = 'sends';
    return draft;
  };
};
