// Simulated annealing against the real routes. Each round swaps whole nodes and then single ranks. As the temperature
// falls the power in the cost rises, so that it first evens out all busy links and at last sees only the busiest.
import type { Network } from '../../fabric/network.js';
import { lookUp, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import { contract, type ExchangeGraph } from '../graph.js';
import { isBetter, metricsOf } from '../metrics.js';
import type { Placement } from '../problem.js';
import { hotGroups } from './hot-spots.js';
import { LinkCosts } from './link-costs.js';
import { Moves } from './moves.js';
import { Swapper } from './swapper.js';

/** The powers are 2 to these. */
const SQUARINGS = [3, 4, 4, 5, 5, 6];
/** Temperatures at the start, as shares of a mean message. */
const GROUP_HEAT = 0.3;
const RANK_HEAT = 0.4;
const COOLING = 0.1;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [SQUARINGS.length, 42];
const STEPS_OF_A_ROUND = 3;

export interface Annealing {
  graph: ExchangeGraph;
  network: Network;
  capacity: Int32Array;
  /** In edges and links visited. */
  work: number;
  /** The share of the work that goes into swapping single ranks. */
  rankShare: number;
  seed: number;
  report?(done: number): void;
}

/** The best placement met on the way from `start`, whose link loads are `load`. */
export function anneal(job: Annealing, start: Placement, load: Float64Array): Placement {
  const { graph, network, capacity, work, rankShare } = job;
  const random = new Random(job.seed);
  const costs = new LinkCosts(network, load);
  const swapper = new Swapper(network, costs);
  const moves = new Moves(swapper, capacity, random);
  let best = { placement: start, metrics: metricsOf(network, load) };
  const keepIfBest = (placement: () => Placement): void => {
    const metrics = metricsOf(network, load);
    if (isBetter(metrics, best.metrics)) best = { placement: placement(), metrics };
  };
  // Each round gathers the ranks into groups anew, which must stay a small part of its work.
  const rounds = Math.max(FEWEST_ROUNDS, Math.min(MOST_ROUNDS, Math.floor(work / (15 * graph.start[graph.size]))));
  const slice = work / rounds / STEPS_OF_A_ROUND;
  const rankMessage = meanMessage(graph);
  let placement = start;
  let grouping: Grouping | undefined;
  for (let round = 0; round < rounds && best.metrics.busiestLink > 0; round++) {
    job.report?.(round / rounds);
    const squarings = SQUARINGS[Math.floor((round * SQUARINGS.length) / rounds)];
    const cooling = Math.exp((Math.log(COOLING) * round) / (rounds - 1));
    grouping ??= groupByNode(graph, placement, capacity.length);
    const { groups, groupOf, nodeOf } = grouping;
    for (let step = 0; step < STEPS_OF_A_ROUND; step++) {
      costs.rescale(squarings);
      const hot = hotGroups(groups, nodeOf, swapper, random.fraction());
      moves.swapGroups(groups, nodeOf, hot, GROUP_HEAT * cooling * meanMessage(groups), slice * (1 - rankShare));
      keepIfBest(() => lookUp(nodeOf, groupOf));
    }
    if (rankShare === 0) continue;
    placement = lookUp(nodeOf, groupOf);
    const hot = lookUp(nodeOf, hotGroups(groups, nodeOf, swapper, random.fraction()));
    for (let step = 0; step < STEPS_OF_A_ROUND; step++) {
      costs.rescale(squarings);
      if (moves.swapRanks(graph, placement, hot, RANK_HEAT * cooling * rankMessage, slice * rankShare))
        grouping = undefined;
      keepIfBest(() => placement.slice());
    }
  }
  return best.placement;
}

/** The ranks that shared a node at some time, and the node that each such group is on now. */
export interface Grouping<Graph = ExchangeGraph> {
  groups: Graph;
  groupOf: Int32Array;
  nodeOf: Int32Array;
}

function groupByNode(graph: ExchangeGraph, placement: Placement, nodes: number): Grouping {
  return { groups: contract(graph, placement, nodes), groupOf: placement, nodeOf: range(nodes) };
}

export function meanMessage({ sent }: ExchangeGraph): number {
  return sum(sent) / sent.length || 0;
}
