// An allgather whose messages double in each round, on ranks reordered by RDMH (Mirsadeghi and Afsahi, 2016). RDMH needs a
// power of two, so any other number of ranks takes RMH. Each block lands at its own offset, so nothing is shuffled.
import type { Algorithm } from '../algorithm.js';
import { passByDoubling } from '../dense/allgathers.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, doublingOrderFor, everyone } from '../dense/teams.js';
import { Draft } from '../form/draft.js';

export const recursiveDoubling: Algorithm<Dense> = (options) => {
  const arrange = arrangement(options, true);
  return (problem, { layout }) => {
    const draft = new Draft(problem.ranks);
    const team = arrange(everyone(problem), doublingOrderFor(problem.ranks), layout);
    passByDoubling(team, (round, source, target, owner) => draft.carry(round, source, target, team[owner]));
    return draft;
  };
};
