import type { Description } from '../../pattern/description.js';
import { largest } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { Draft } from '../form/draft.js';
import type { Dense } from './dense.js';
import type { Team } from './teams.js';

/** Positions in a team. The child's subtree is the positions from its own up to `end`, and has this many levels. */
export interface Branch {
  parent: number;
  child: number;
  end: number;
  height: number;
}

/** A parent is its child without the lowest digit that is not 0. Larger subtrees come first. */
export function knomialTree(size: number, radix: number): Branch[] {
  const branches: Branch[] = [];
  for (let span = 1, height = 0; span < size; span *= radix, height++)
    for (let child = span; child < size; child += span)
      if (child % (span * radix) !== 0)
        branches.push({ parent: child - (child % (span * radix)), child, end: Math.min(size, child + span), height });
  return branches.reverse();
}

export function radixIn(options: Description, usual: number): number {
  const radix = options.count('k') ?? usual;
  if (radix < 2) throw new InputError('k must be at least 2');
  return radix;
}

/**
 * The trees of a rooted collective. `levels` go from the nodes upwards, and each has teams whose leaders are in the next.
 * A gather climbs them, and a scatter or a broadcast comes down.
 */
export function draftTrees({ name, ranks }: Dense, levels: readonly Team[][], radix: number): Draft {
  const draft = new Draft(ranks);
  const climbs = climb(ranks, levels, radix);
  const last = largest(climbs.map(({ round }) => round));
  for (const { round, parent, child, carried } of climbs) {
    if (name === 'bcast') draft.send(last - round, parent, child, 0);
    else
      for (const block of carried)
        draft.carry(
          ...(name === 'gather' ? ([round, child, parent] as const) : ([last - round, parent, child] as const)),
          block,
        );
  }
  // A rank that sent to all its children at once would hold up the largest subtree.
  if (name !== 'gather') draft.pacing = 'sends';
  return draft;
}

export interface Climb {
  round: number;
  parent: number;
  child: number;
  /** The ranks of the child's subtree. */
  carried: number[];
}

export function climb(ranks: number, levels: readonly Team[][], radix: number): Climb[] {
  const below = Array.from({ length: ranks }, (_, rank) => [rank]);
  const climbs: Climb[] = [];
  for (const teams of levels) {
    const first = climbs.length === 0 ? 0 : largest(climbs.map(({ round }) => round)) + 1;
    for (const team of teams) {
      for (const branch of knomialTree(team.length, radix).reverse()) {
        const [parent, child] = [team[branch.parent], team[branch.child]];
        climbs.push({ round: first + branch.height, parent, child, carried: below[child] });
        for (const rank of below[child]) below[parent].push(rank);
      }
    }
  }
  return climbs;
}
