import { type Buckets, bucketsOf, inverse } from '../../support/arrays.js';
import type { Random } from '../../support/random.js';
import type { ExchangeGraph } from '../graph.js';
import { HOP_PRICE } from './link-costs.js';
import type { Swaps } from './swapper.js';

/** The share of moves that start where the busiest links are loaded. The rest make room elsewhere. */
const HOT_SHARE = 0.6;
/** Destination-based routing gives each node of a leaf its own way down, so swaps within a leaf even out the links. */
const SAME_LEAF_SHARE = { routed: 0.45, screened: 0.06 };
/** Only a far swap can bring a light group to a slow or crowded link. */
const FAR_SHARE = { routed: 0.15, screened: 0.3 };
/** The mean share of its cost by which a swap may beat its estimate. */
const HOPE = 0.03;
/** A byte that leaves its leaf takes two or four more links. */
const PRICE_OFF_LEAF = 3 * HOP_PRICE;
const RANKS_WEIGHED = 3;
const WORK_OF_A_DRAW = 20;

/** Proposes swaps at random, and accepts those that cost little for the temperature. Rank 0 stays on node 0. */
export class Moves<Graph extends ExchangeGraph> {
  private readonly leaves: Buckets;

  constructor(
    private readonly swapper: Swaps<Graph>,
    private readonly capacity: Int32Array,
    private readonly random: Random,
  ) {
    this.leaves = bucketsOf(swapper.network.leafOf, swapper.network.leafCount);
  }

  /** Swaps the whole contents of equally large nodes. `hot` lists groups. With `routePrice`, swaps are screened first. */
  swapGroups(
    groups: Graph,
    nodeOf: Int32Array,
    hot: Int32Array,
    temperature: number,
    work: number,
    routePrice?: Float64Array,
  ): void {
    const { swapper, capacity, random } = this;
    const groupOn = inverse(nodeOf);
    const far = FAR_SHARE[routePrice ? 'screened' : 'routed'];
    const sameLeaf = SAME_LEAF_SHARE[routePrice ? 'screened' : 'routed'];
    for (const end = swapper.work + work; swapper.work < end; swapper.work += WORK_OF_A_DRAW) {
      const group = this.draw(hot);
      const a = nodeOf[group];
      const kind = random.fraction();
      const b =
        kind < far
          ? random.below(groups.size)
          : this.drawOnLeafOf(kind < far + sameLeaf ? a : this.drawPeer(groups, nodeOf, group));
      if (a === b || capacity[a] !== capacity[b] || a === 0 || b === 0) continue;
      const allowance = -temperature * Math.log(random.fraction());
      if (routePrice && !(this.estimate(groups, nodeOf, group, groupOn[b], routePrice) < allowance)) continue;
      if (!swapper.trySwap(groups, nodeOf, group, groupOn[b], allowance)) continue;
      groupOn[a] = groupOn[b];
      groupOn[b] = group;
    }
  }

  /** Swaps single ranks between nodes that talk to each other. `hot` lists nodes. Returns whether any rank moved. */
  swapRanks(graph: Graph, nodeOf: Int32Array, hot: Int32Array, temperature: number, work: number): boolean {
    const { swapper, capacity, random } = this;
    const { start, members } = bucketsOf(nodeOf, capacity.length);
    let moved = false;
    swapper.work += nodeOf.length;
    for (const end = swapper.work + work; swapper.work < end; swapper.work += WORK_OF_A_DRAW) {
      const a = this.draw(hot);
      const slot = start[a] + random.below(capacity[a]);
      const u = members[slot];
      const b = this.drawPeer(graph, nodeOf, u);
      if (a === b) continue;
      // Most ranks of a large node are far from the other, so the best of a few is taken.
      let otherSlot = 0;
      for (let count = 0, strongest = Number.NEGATIVE_INFINITY; count < RANKS_WEIGHED; count++) {
        const candidate = start[b] + random.below(capacity[b]);
        const pull = this.pullTowards(graph, nodeOf, members[candidate], a);
        if (pull <= strongest) continue;
        strongest = pull;
        otherSlot = candidate;
      }
      const v = members[otherSlot];
      if (u === 0 || v === 0) continue;
      if (!swapper.trySwap(graph, nodeOf, u, v, -temperature * Math.log(random.fraction()))) continue;
      members[slot] = v;
      members[otherSlot] = u;
      moved = true;
    }
    return moved;
  }

  /**
   * A hopeful guess at what a swap costs, from the bytes that would leave each node's leaf. It takes a tenth of the time
   * of routing them, and rules out most swaps between leaves.
   */
  private estimate(
    { start, neighbours, weights }: ExchangeGraph,
    nodeOf: Int32Array,
    u: number,
    v: number,
    routePrice: Float64Array,
  ): number {
    const { leafOf, slowness } = this.swapper.network;
    if (leafOf[nodeOf[u]] === leafOf[nodeOf[v]] || slowness[nodeOf[u]] !== slowness[nodeOf[v]]) return 0;
    const hope = -HOPE * Math.log(this.random.fraction());
    let cost = 0;
    for (let turn = 0; turn < 2; turn++) {
      const group = turn === 0 ? u : v;
      const partner = u + v - group;
      const from = nodeOf[group];
      const to = nodeOf[partner];
      let offOld = 0;
      let offNew = 0;
      for (let edge = start[group], end = start[group + 1]; edge < end; edge++) {
        const leaf = leafOf[nodeOf[neighbours[edge]]];
        if (leaf !== leafOf[from]) offOld += weights[edge];
        if (leaf !== leafOf[to] || neighbours[edge] === partner) offNew += weights[edge];
      }
      cost += (routePrice[to] + PRICE_OFF_LEAF) * offNew - (routePrice[from] + PRICE_OFF_LEAF) * offOld * (1 + hope);
      this.swapper.work += start[group + 1] - start[group];
    }
    return cost;
  }

  private draw(hot: Int32Array): number {
    const index = this.random.below(hot.length);
    return this.random.fraction() < HOT_SHARE ? hot[index] : index;
  }

  /** The node of a random neighbour, or any node for a vertex that has none. */
  private drawPeer({ start, neighbours }: ExchangeGraph, nodeOf: Int32Array, vertex: number): number {
    const degree = start[vertex + 1] - start[vertex];
    return degree === 0
      ? this.random.below(this.capacity.length)
      : nodeOf[neighbours[start[vertex] + this.random.below(degree)]];
  }

  private drawOnLeafOf(node: number): number {
    const { start, members } = this.leaves;
    const leaf = this.swapper.network.leafOf[node];
    return members[start[leaf] + this.random.below(start[leaf + 1] - start[leaf])];
  }

  /** How many more bytes a rank exchanges with `node` than with its own. */
  private pullTowards(
    { start, neighbours, weights }: ExchangeGraph,
    nodeOf: Int32Array,
    rank: number,
    node: number,
  ): number {
    let pull = 0;
    for (let edge = start[rank]; edge < start[rank + 1]; edge++) {
      const other = nodeOf[neighbours[edge]];
      if (other === node) pull += weights[edge];
      else if (other === nodeOf[rank]) pull -= weights[edge];
    }
    this.swapper.work += start[rank + 1] - start[rank] + 4;
    return pull;
  }
}
