import type { Network } from '../../fabric/network.js';
import type { ExchangeGraph } from '../graph.js';
import type { LoadChange } from '../load-change.js';
import { SparseSums } from '../sparse-sums.js';
import type { LinkCosts } from './link-costs.js';

/** Weighs and makes exchanges of two vertices between their nodes. A vertex is a rank, or all the ranks of a node. */
export interface Swaps<Graph> {
  /** Edges and links visited so far. It stands in for time, so that a plan does not depend on the machine. */
  work: number;
  readonly network: Network;
  /** Swaps `u` and `v`, which are on different nodes, if that costs less than `allowance`. */
  trySwap(graph: Graph, nodeOf: Int32Array, u: number, v: number, allowance: number): boolean;
}

/** Swaps for traffic that flows all at once. */
export class Swapper implements Swaps<ExchangeGraph> {
  work = 0;
  private readonly weigher: SwapWeigher;

  constructor(
    readonly network: Network,
    readonly costs: LinkCosts,
  ) {
    this.weigher = new SwapWeigher(network, costs);
  }

  trySwap(graph: ExchangeGraph, nodeOf: Int32Array, u: number, v: number, allowance: number): boolean {
    const { costs } = this;
    this.work += this.weigher.stage(graph, nodeOf, u, v);
    if (!(costs.cost() < allowance)) {
      costs.clear();
      return false;
    }
    costs.commit();
    exchange(nodeOf, u, v);
    return true;
  }

  /** The same for several pairs, all or none. They are the first `count` vertices of `pairs`, two by two. */
  trySwaps(graph: ExchangeGraph, nodeOf: Int32Array, pairs: Int32Array, count: number, allowance: number): boolean {
    const { costs } = this;
    for (let index = 0; index < count; index += 2) {
      // The links are weighed once for all pairs.
      this.work += this.weigher.stage(graph, nodeOf, pairs[index], pairs[index + 1]) - 4 * costs.count;
      exchange(nodeOf, pairs[index], pairs[index + 1]);
    }
    this.work += 4 * costs.count;
    if (costs.cost() < allowance) {
      costs.commit();
      return true;
    }
    costs.clear();
    for (let index = 0; index < count; index += 2) exchange(nodeOf, pairs[index], pairs[index + 1]);
    return false;
  }
}

export function exchange(nodeOf: Int32Array, u: number, v: number): void {
  const node = nodeOf[u];
  nodeOf[u] = nodeOf[v];
  nodeOf[v] = node;
}

/** Works out what a swap would do to the links. */
export class SwapWeigher {
  private work = 0;
  private readonly toDestination: SparseSums;
  private readonly fromLeaf: SparseSums;

  constructor(
    private readonly network: Network,
    private readonly costs: LoadChange,
  ) {
    this.toDestination = new SparseSums(network.nodeCount);
    this.fromLeaf = new SparseSums(network.leafCount);
  }

  /** Leaves the change pending, and returns the work that it took. */
  stage(graph: ExchangeGraph, nodeOf: Int32Array, u: number, v: number): number {
    this.work = 0;
    const turned = this.move(graph, nodeOf, u, v, 1) - this.move(graph, nodeOf, v, u, -1);
    this.reroute(nodeOf[u], nodeOf[v], turned);
    return this.work + 4 * this.costs.count;
  }

  /**
   * Adds what moving `vertex` to its partner's node does to the links of those two nodes. Its other traffic is summed by
   * route, so that each route is walked once for both vertices. Returns what it sends to the partner.
   */
  private move(graph: ExchangeGraph, nodeOf: Int32Array, vertex: number, partner: number, sign: number): number {
    const { neighbours, weights, sent } = graph;
    const { leafOf, destinationOf, nodeCount } = this.network;
    const from = nodeOf[vertex];
    const to = nodeOf[partner];
    const changesLeaf = leafOf[from] !== leafOf[to];
    // An edge to a vertex that stays behind becomes cut, and one to a vertex on the new node no longer is.
    let allOut = 0;
    let allIn = 0;
    let withOld = 0;
    let withNew = 0;
    let toPartner = 0;
    const end = graph.start[vertex + 1];
    for (let edge = graph.start[vertex]; edge < end; edge++) {
      const out = sent[edge];
      const back = weights[edge] - out;
      allOut += out;
      allIn += back;
      // The partner moves too, so their edge stays cut and only turns round.
      if (neighbours[edge] === partner) {
        toPartner = out;
        continue;
      }
      const node = nodeOf[neighbours[edge]];
      if (node === from) withOld += weights[edge];
      else if (node === to) withNew += weights[edge];
      if (changesLeaf) this.toDestination.add(destinationOf[node], sign * out);
      this.fromLeaf.add(leafOf[node], sign * back);
    }
    const { costs } = this;
    costs.add(from, withOld - allOut);
    costs.add(nodeCount + from, withOld - allIn);
    costs.add(to, allOut - withNew);
    costs.add(nodeCount + to, allIn - withNew);
    this.work += 3 * (end - graph.start[vertex]) + 8;
    return toPartner;
  }

  private reroute(a: number, b: number, turned: number): void {
    const { toDestination, fromLeaf } = this;
    const { leafOf, destinationOf, leafCount } = this.network;
    const intoA = destinationOf[a] * leafCount;
    const intoB = destinationOf[b] * leafCount;
    for (let index = 0; index < toDestination.count; index++) {
      const destination = toDestination.keys[index];
      this.shift(
        destination * leafCount + leafOf[a],
        destination * leafCount + leafOf[b],
        toDestination.take(destination),
      );
    }
    for (let index = 0; index < fromLeaf.count; index++) {
      const leaf = fromLeaf.keys[index];
      this.shift(intoA + leaf, intoB + leaf, fromLeaf.take(leaf));
    }
    this.shift(intoB + leafOf[a], intoA + leafOf[b], turned);
    this.work += 8 * (toDestination.count + fromLeaf.count);
    toDestination.count = 0;
    fromLeaf.count = 0;
  }

  private shift(fromRoute: number, toRoute: number, bytes: number): void {
    if (bytes === 0 || fromRoute === toRoute) return;
    this.costs.addRoute(fromRoute, -bytes);
    this.costs.addRoute(toRoute, bytes);
  }
}
