// The default mapper. It makes several starts, by tiling a grid where it finds one and by partitioning along the switch
// hierarchy, anneals each against the real routes, and the best for longer, unless it meets the lower bound. Traffic in
// phases is then annealed for its time. Slurm's blocks stay a candidate, and rank 0 stays on the first node.
import { inverse, largest, lookUp } from '../../support/arrays.js';
import { anchor, withFirstNodeAhead } from '../anchor.js';
import { boundOf } from '../bound/bound.js';
import { componentOrder, exchangeGraphOf } from '../graph.js';
import { findGrid } from '../grid/find-grid.js';
import type { Grid } from '../grid/grid.js';
import { bestTilings, surfacesOf } from '../grid/place-tiles.js';
import { bestPlacement, isNear } from '../metrics.js';
import { partsOf } from '../partition/partition.js';
import type { MappingProblem, Placement } from '../problem.js';
import type { Search } from '../search/attempt.js';
import { type Budget, budgetFor } from '../search/budget.js';
import type { Choice, Start } from '../search/choice.js';
import { race } from '../search/race.js';
import { adaptToShape, noWorseThan } from '../shapes/starts.js';
import { switchTree } from './hierarchical.js';
import { block, fillNodes } from './in-order.js';

/** A tile is already a good group of ranks, so more of the work goes into where it is put. */
const RANK_SHARE = { tiled: 0.5, partitioned: 0.7 };

export function auto(problem: MappingProblem): Promise<Placement> {
  return searchWith(problem, (shared, budget, grid) => {
    const tilings = grid ? bestTilings(shared, grid, budget.tilings) : [];
    const starts = Array.from({ length: grid ? budget.attempts : budget.partitions }, (_, index): Start => {
      if (!grid || (budget.partitionsGrids && index % 2 === 1))
        return { tries: budget.tries, quick: problem.effort === 'low', rankShare: RANK_SHARE.partitioned };
      // The best tiling gets every other turn, and the runners-up share the rest.
      const turn = budget.partitionsGrids ? index / 2 : index;
      const tileOf = tilings[turn % 2 === 0 ? 0 : ((turn + 1) / 2) % tilings.length];
      return { tileOf, tries: budget.tileTries, rankShare: RANK_SHARE.tiled };
    });
    // Separate groups, such as the columns of a transpose, are communicators. Their collectives expect neighbours in rank
    // order to share a node, which no metric sees, so that layout should win a tie.
    const order = componentOrder(shared.graph);
    const plain = order ? [lookUp(fillNodes(partsOf(shared.tree), shared.capacity), inverse(order))] : [];
    // Ranks in order may already be as quiet as the bound allows, which a partition would only come close to.
    const tileOf = grid ? undefined : [...plain, block(problem)].find((groups) => isQuietEnough(shared, groups));
    if (tileOf) starts.unshift({ tileOf, tries: budget.tileTries, rankShare: RANK_SHARE.tiled });
    return adaptToShape(problem, shared, { grid, starts, plain }, tilings);
  });
}

function isQuietEnough({ graph, capacity, bound = 0 }: Search, groups: Placement): boolean {
  return isNear(largest(surfacesOf(graph, groups, capacity.length)) / 2, bound);
}

/** Keeps consecutive ranks together as Slurm would, and chooses only the node of each block. */
export function orderNodes(problem: MappingProblem): Promise<Placement> {
  return searchWith(problem, (_, { attempts, tileTries }) => {
    const start = { tileOf: block(problem), tries: tileTries, rankShare: 0 };
    return { starts: new Array<Start>(attempts).fill(start) };
  });
}

async function searchWith(
  problem: MappingProblem,
  choose: (shared: Search, budget: Budget, grid?: Grid) => Choice,
): Promise<Placement> {
  const { traffic, network, capacity, effort } = problem;
  const tree = switchTree(network);
  const bySwitch = fillNodes(partsOf(withFirstNodeAhead(tree)), capacity);
  // With no traffic that placement could change, the best guess is that neighbouring ranks talk.
  if (traffic.targets.length === 0 || capacity.length === 1) return bySwitch;
  const graph = exchangeGraphOf(traffic);
  const found = findGrid(graph);
  const bound = boundOf(problem, { graph, grid: found, tree });
  const shared = { graph, everyPair: traffic.everyPair, network, capacity, tree, bound };
  const budget = budgetFor(effort, graph);
  const { grid, starts, plain = [], plainTiles } = choose(shared, budget, found);
  const simple = [block(problem), bySwitch, ...plain.map((placement) => anchor(placement, tree, capacity))];
  const searched = await race(problem, { ...shared, grid }, starts, budget);
  const { phasing } = problem;
  if (!phasing || (!phasing.hasLeaders(bySwitch) && phasing.under(bySwitch).length < 2))
    return bestPlacement(problem, noWorseThan(problem, plainTiles, [...simple, ...searched]));
  const { bestOverPhases } = await import('../search/over-phases.js');
  return bestOverPhases(problem, phasing, { plain: simple, searched, rankShare: starts[0].rankShare }, budget);
}
