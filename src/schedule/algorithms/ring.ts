// An allgather around a ring, on ranks reordered by RMH (Mirsadeghi and Afsahi, 2016), so that it leaves each node once.

import { ringOrder } from '../../map/methods/collective-reordering.js';
import type { Algorithm } from '../algorithm.js';
import { passAround } from '../dense/allgathers.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, everyone } from '../dense/teams.js';
import { Draft } from '../form/draft.js';

export const ring: Algorithm<Dense> = (options) => {
  const arrange = arrangement(options, true);
  return (problem, { layout }) => {
    const draft = new Draft(problem.ranks);
    const team = arrange(everyone(problem), ringOrder, layout);
    passAround(team, (round, source, target, owner) => draft.send(round, source, target, team[owner]));
    return draft;
  };
};
