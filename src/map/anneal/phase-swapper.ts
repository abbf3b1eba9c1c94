import type { Network } from '../../fabric/network.js';
import { sum } from '../../support/arrays.js';
import type { ExchangeGraph } from '../graph.js';
import { HOP_PRICE } from './link-costs.js';
import type { PhaseCosts } from './phase-costs.js';
import { type Swaps, SwapWeigher } from './swapper.js';

const WORK_OF_A_PHASE = 8;

/** Who exchanges with whom in each phase. The graph itself is all of them together, and guides the choice of swaps. */
export interface PhasedGraph extends ExchangeGraph {
  phases: ExchangeGraph[];
}

/** Weighs an exchange of two vertices by what it does to the time of all phases. */
export class PhaseSwapper implements Swaps<PhasedGraph> {
  work = 0;
  private readonly weighers: SwapWeigher[];
  /** A byte moves a norm by less the more links share the lead, and temperatures are set in bytes. */
  private gain = 1;

  constructor(
    readonly network: Network,
    readonly costs: PhaseCosts[],
    private readonly weights: number[],
  ) {
    this.weighers = costs.map((change) => new SwapWeigher(network, change));
  }

  /** The time of each phase. */
  times(): number[] {
    return this.costs.map((costs, phase) => this.weights[phase] * costs.busiest());
  }

  rescale(squarings: number): void {
    for (const costs of this.costs) costs.rescale(squarings);
    const times = this.times();
    this.gain = sum(this.costs.map(({ busyLinks }, phase) => busyLinks * times[phase])) / sum(times) || 1;
  }

  trySwap({ phases }: PhasedGraph, nodeOf: Int32Array, u: number, v: number, allowance: number): boolean {
    let cost = 0;
    for (let phase = 0; phase < phases.length; phase++) {
      const costs = this.costs[phase];
      this.work += WORK_OF_A_PHASE + this.weighers[phase].stage(phases[phase], nodeOf, u, v);
      cost += this.weights[phase] * (this.gain * costs.cost() + HOP_PRICE * costs.hopBytes());
    }
    if (!(cost < allowance)) {
      for (const costs of this.costs) costs.clear();
      return false;
    }
    for (const costs of this.costs) costs.commit();
    [nodeOf[u], nodeOf[v]] = [nodeOf[v], nodeOf[u]];
    return true;
  }
}
