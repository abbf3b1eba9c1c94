import type { Network } from '../../fabric/network.js';
import { largest, lookUp, range, sum } from '../../support/arrays.js';
import { Random } from '../../support/random.js';
import { contract, type ExchangeGraph } from '../graph.js';
import { isBetter, type Metrics, metricsOf } from '../metrics.js';
import type { Placement } from '../problem.js';
import { heatOfGroups, hotGroups } from './hot-spots.js';
import { swapLeaves } from './leaf-moves.js';
import { LinkCosts } from './link-costs.js';
import { Moves } from './moves.js';
import { RankMoves } from './rank-moves.js';
import { Swapper } from './swapper.js';

/** Temperatures at the start, as shares of a mean message. */
const GROUP_HEAT = 0.3;
const RANK_HEAT = 0.4;
const STEPS_OF_A_ROUND = 2;
const LEAF_SHARE = 0.2;
/** Swapping whole nodes hardly changes their own links, so it can give all its care to those between switches. */
const SWITCH_CARE = { groups: { price: 1, floor: 0.1 }, ranks: { price: 0.03, floor: 0.5 } };

export interface Annealing {
  graph: ExchangeGraph;
  network: Network;
  capacity: Int32Array;
  /** In edges and links visited. A search that settles uses less. */
  work: number;
  /** The share of the work that goes into moving single ranks, at first. */
  rankShare: number;
  seed: number;
  /** No placement has a lower busiest link. */
  bound?: number;
  report?(done: number): void;
}

/** A placement on its way, and the best so far. Each kind of move returns the share that it took off the busy links. */
export class Annealer {
  best: { placement: Placement; metrics: Metrics; load: Float64Array };
  private placement: Placement;
  private grouping?: Grouping;
  private readonly random: Random;
  private readonly swapper: Swapper;
  private readonly moves: Moves<ExchangeGraph>;
  private readonly rankMoves?: RankMoves;
  /** Whether ranks have moved since the nodes were grouped. */
  private isStale = false;

  constructor(
    private readonly job: Annealing,
    start: Placement,
    load: Float64Array,
  ) {
    const { graph, network, capacity } = job;
    this.placement = start;
    this.best = { placement: start, metrics: metricsOf(network, load), load: load.slice() };
    this.random = new Random(job.seed);
    this.swapper = new Swapper(network, new LinkCosts(network, load));
    this.moves = new Moves(this.swapper, capacity, this.random);
    // Where each node holds one rank, swapping nodes is all that there is.
    if (job.rankShare > 0 && graph.size > capacity.length)
      this.rankMoves = new RankMoves(this.swapper, graph, start, this.random, meanMessage(graph), largest(capacity));
  }

  get movesRanks(): boolean {
    return this.rankMoves !== undefined;
  }

  swapGroups(squarings: number, cooling: number, work: number): number {
    const { swapper, random, job } = this;
    if (this.isStale || !this.grouping) this.grouping = groupByNode(job.graph, this.placement, job.capacity.length);
    this.isStale = false;
    const { groups, groupOf, nodeOf } = this.grouping;
    const temperature = GROUP_HEAT * cooling * meanMessage(groups);
    const slice = work / STEPS_OF_A_ROUND;
    let relief = 0;
    for (let step = 0; step < STEPS_OF_A_ROUND; step++) {
      swapper.costs.rescale(squarings, SWITCH_CARE.groups);
      const heat = heatOfGroups(groups, nodeOf, swapper);
      const hot = hotGroups(heat, random.fraction());
      swapLeaves({ swapper, capacity: job.capacity, random }, this.grouping, hot, LEAF_SHARE * slice);
      this.moves.swapGroups(groups, nodeOf, hot, temperature, (1 - LEAF_SHARE) * slice, heat.routePrice);
      relief += swapper.costs.relief;
      this.keepIfBest(() => lookUp(nodeOf, groupOf));
    }
    this.placement = lookUp(nodeOf, groupOf);
    return relief;
  }

  /** The last grouping still says well enough which nodes are busy. */
  moveRanks(squarings: number, cooling: number, work: number): number {
    const { swapper, random, rankMoves, grouping, placement } = this;
    let relief = 0;
    for (let step = 0; rankMoves && grouping && step < STEPS_OF_A_ROUND; step++) {
      swapper.costs.rescale(squarings, SWITCH_CARE.ranks);
      const heat = heatOfGroups(grouping.groups, grouping.nodeOf, swapper);
      const hot = lookUp(grouping.nodeOf, hotGroups(heat, random.fraction()));
      if (rankMoves.swapRanks(placement, hot, heat.routePrice, RANK_HEAT * cooling, work / STEPS_OF_A_ROUND))
        this.isStale = true;
      relief += swapper.costs.relief;
      this.keepIfBest(() => placement.slice());
    }
    return relief;
  }

  /** Does so, and says so, if the busiest link is worse now. After that only groups may be swapped. */
  returnToBest(): boolean {
    const { load } = this.swapper.costs;
    if (!this.rankMoves || metricsOf(this.job.network, load).busiestLink <= this.best.metrics.busiestLink) return false;
    load.set(this.best.load);
    this.placement = this.best.placement;
    this.isStale = true;
    return true;
  }

  private keepIfBest(placement: () => Placement): void {
    const { load } = this.swapper.costs;
    const metrics = metricsOf(this.job.network, load);
    if (isBetter(metrics, this.best.metrics)) this.best = { placement: placement(), metrics, load: load.slice() };
  }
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
