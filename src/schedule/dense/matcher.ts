// Pairs nodes up, one step at a time, within a cap on each link's flows. Subramoni (2013) leaves the order of partners
// open. Here the nodes with the most left to meet choose first, and take the farthest.
import { type Network, routeBetween, switchesBetween } from '../../fabric/network.js';
import { LoadChange } from '../../map/load-change.js';

/** Modelled routes share a flow out in fractions. */
export const ROUNDING = 1e-6;

/** Two places in a list of nodes. */
export type Meeting = [number, number];

export class Matcher {
  /** Whom each node has yet to meet, the farthest first. */
  readonly unmet: number[][];
  private readonly distances: Int32Array[];
  private readonly routes: Int32Array[];
  private readonly farthestFirst: number[];
  private readonly isBusy: Uint8Array;
  private readonly load: LoadChange;
  /** For each route, the highest cap under which it was found to be full. Loads only rise within a step. */
  private readonly fullAt: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly nodes: number[],
  ) {
    const table = (measure: typeof routeBetween): Int32Array[] =>
      nodes.map((source) => new Int32Array(nodes.map((target) => measure(network, source, target))));
    [this.distances, this.routes] = [table(switchesBetween), table(routeBetween)];
    this.unmet = this.distances.map((row, a) =>
      nodes
        .slice(1)
        .map((_, ahead) => (a + ahead + 1) % nodes.length)
        .sort((b, c) => row[c] - row[b]),
    );
    const known = new Set(this.distances.flatMap((row) => [...new Set(row)]));
    this.farthestFirst = [...known].filter(Boolean).sort((a, b) => b - a);
    this.isBusy = new Uint8Array(nodes.length);
    this.fullAt = new Int32Array(network.routeStart.length);
    this.load = new LoadChange(network);
  }

  nextStep(mostFlows: number): Meeting[] {
    const step: Meeting[] = [];
    const choosers = [...this.nodes.keys()].sort((a, b) => this.unmet[b].length - this.unmet[a].length);
    for (const least of this.farthestFirst) {
      for (const flows of new Set([1, mostFlows])) {
        for (const a of choosers) {
          const b = this.isBusy[a] ? -1 : this.partnerOf(a, least, flows);
          if (b < 0) continue;
          this.visit(a, b);
          this.visit(b, a);
          step.push([a, b]);
        }
      }
    }
    this.load.clear();
    this.isBusy.fill(0);
    this.fullAt.fill(0);
    return step;
  }

  private partnerOf(a: number, leastDistance: number, flows: number): number {
    const { isBusy, fullAt } = this;
    const others = this.unmet[a];
    const distance = this.distances[a];
    const routes = this.routes[a];
    for (let index = 0; index < others.length && distance[others[index]] >= leastDistance; index++) {
      const b = others[index];
      if (isBusy[b] || fullAt[routes[b]] >= flows) continue;
      if (this.fits(routes[b], flows) && this.fits(this.routes[b][a], flows)) return b;
    }
    return -1;
  }

  private fits(route: number, flows: number): boolean {
    const { routeStart, routeLinks, routeShares } = this.network;
    for (let hop = routeStart[route]; hop < routeStart[route + 1] && this.fullAt[route] < flows; hop++)
      if (this.load.values[routeLinks[hop]] + (routeShares ? routeShares[hop] : 1) > flows + ROUNDING)
        this.fullAt[route] = flows;
    return this.fullAt[route] < flows;
  }

  private visit(from: number, to: number): void {
    this.load.addFlow(this.nodes[from], this.nodes[to], 1);
    this.unmet[from].splice(this.unmet[from].indexOf(to), 1);
    this.isBusy[from] = 1;
  }
}
