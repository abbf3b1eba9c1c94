// A team is some ranks in the order in which an algorithm uses them, with its root or leader first.
import {
  type Heuristic,
  placeNearest,
  recursiveDoublingOrder,
  ringOrder,
} from '../../map/methods/collective-reordering.js';
import type { Description } from '../../pattern/description.js';
import { groupBy } from '../../support/arrays.js';
import type { Layout } from '../layout.js';

export type Team = number[];

export function everyone({ ranks, root }: { ranks: number; root: number }): Team {
  return Array.from({ length: ranks }, (_, position) => (root + position) % ranks);
}

export function byNode(team: Team, { nodeOf }: Layout): Team[] {
  return [...groupBy(team, (rank) => nodeOf[rank]).values()];
}

export function byLeaf(team: Team, { nodeOf, network }: Layout): Team[] {
  return [...groupBy(team, (rank) => network.leafOf[nodeOf[rank]]).values()];
}

export function leadersOf(teams: readonly Team[]): Team {
  return teams.map(([leader]) => leader);
}

export type Arrange = (team: Team, heuristic: Heuristic, layout: Layout) => Team;

/** Reads the option `reordered` or `in-order`. Blocks keep their names, so the output is in rank order either way. */
export function arrangement(options: Description, isReorderedByDefault: boolean): Arrange {
  const [reordered, inOrder] = [options.flag('reordered'), options.flag('in-order')];
  return (isReorderedByDefault || reordered) && !inOrder ? reorder : (team) => team;
}

/** RDMH needs a power of two. */
export function doublingOrderFor(size: number): Heuristic {
  return (size & (size - 1)) === 0 ? recursiveDoublingOrder : ringOrder;
}

/** Gives each position, as the heuristic comes to it, the free rank that is nearest to the one that it names. */
function reorder(team: Team, heuristic: Heuristic, { network, nodeOf, socketOf }: Layout): Team {
  const free = groupBy(team, (rank) => nodeOf[rank]);
  const capacity = Int32Array.from({ length: network.nodeCount }, (_, node) => free.get(node)?.length ?? 0);
  const ordered = [team[0]];
  free.get(nodeOf[team[0]])?.shift();
  placeNearest(heuristic, { network, capacity }, nodeOf[team[0]], (position, node, reference) => {
    const ranks = free.get(node) ?? [];
    const beside =
      nodeOf[ordered[reference]] === node
        ? ranks.findIndex((rank) => socketOf[rank] === socketOf[ordered[reference]])
        : 0;
    [ordered[position]] = ranks.splice(Math.max(0, beside), 1);
  });
  return ordered;
}
