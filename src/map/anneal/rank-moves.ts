import type { Random } from '../../support/random.js';
import type { ExchangeGraph } from '../graph.js';
import { Borders } from './borders.js';
import { PairDivider } from './pair-divider.js';
import { exchange, type Swapper } from './swapper.js';

/** The share of moves that start at a node which loads the busiest links. The rest make room elsewhere. */
const HOT_NODES_SHARE = 0.8;
const DIVISIONS_SHARE = 0.5;
/** In mean messages: the noise in the choice of a pair, and the relief that a swap may hope for between switches. */
const NOISE = 4;
const MARGIN = 1;
/** How much more than a peer's the bytes of a busy node may count. */
const CARE = 0.4;
/** Any change costs more on a busy node, which at one temperature for all would be the first to freeze. */
const LOCAL_HEAT = 6;
const WORK_OF_A_PAIR = 8;
const MOST_DRAWS = 16;

/** Moves ranks between neighbouring nodes, by single swaps and by new divisions. Only what has a chance is routed. */
export class RankMoves {
  private readonly borders: Borders;
  private readonly divider: PairDivider;
  private readonly pairs: Int32Array;

  constructor(
    private readonly swapper: Swapper,
    private readonly graph: ExchangeGraph,
    start: Int32Array,
    private readonly random: Random,
    private readonly message: number,
    mostRanks: number,
  ) {
    this.divider = new PairDivider(swapper, graph, mostRanks, random);
    this.pairs = new Int32Array(2 * mostRanks);
    this.borders = new Borders(graph, swapper.network.nodeCount, start, random);
  }

  /** `hot` lists nodes, and `heat` is in mean messages. Returns whether any rank moved. */
  swapRanks(nodeOf: Int32Array, hot: Int32Array, routePrice: Float64Array, heat: number, work: number): boolean {
    const { swapper, borders, random } = this;
    let moved = false;
    borders.follow(nodeOf);
    for (const end = this.work + work; this.work < end; ) {
      const index = random.below(hot.length);
      const isHot = random.fraction() < HOT_NODES_SHARE;
      const node = isHot ? hot[index] : index;
      const temperature =
        heat * this.message * (1 + LOCAL_HEAT * Math.min(2, routePrice[node] + swapper.costs.heatOf(node)));
      if (random.fraction() < DIVISIONS_SHARE) {
        if (this.tryDividing(nodeOf, node, temperature)) moved = true;
        continue;
      }
      borders.scan(node, isHot ? 0.5 + CARE * random.fraction() : 0.5, NOISE * this.message * random.fraction());
      borders.work += WORK_OF_A_PAIR * (borders.count + 1);
      if (this.tryPairs(nodeOf, node, routePrice, temperature)) moved = true;
    }
    return moved;
  }

  private get work(): number {
    return this.swapper.work + this.borders.work + this.divider.work;
  }

  private tryDividing(nodeOf: Int32Array, node: number, temperature: number): boolean {
    const { swapper, borders, divider, random, graph, pairs } = this;
    const own = borders.ranksOn(node);
    const peer = this.drawPeer(nodeOf, own);
    if (peer === node) return false;
    const allowance = -temperature * Math.log(random.fraction());
    if (!(divider.divide(nodeOf, own, borders.ranksOn(peer)) < allowance)) return false;
    const { ranks, side, size } = divider;
    let count = 0;
    for (let index = 0; index < own.length; index++) if (side[index] === 1) pairs[2 * count++] = ranks[index];
    for (let index = own.length, pair = 1; index < size; index++) {
      if (side[index] === 1) continue;
      pairs[pair] = ranks[index];
      pair += 2;
    }
    if (count === 0 || !swapper.trySwaps(graph, nodeOf, pairs, 2 * count, allowance)) return false;
    // The borders follow one swap at a time.
    for (let index = 0; index < 2 * count; index += 2) exchange(nodeOf, pairs[index], pairs[index + 1]);
    for (let index = 0; index < 2 * count; index += 2) {
      exchange(nodeOf, pairs[index], pairs[index + 1]);
      borders.swapped(pairs[index], pairs[index + 1]);
    }
    return true;
  }

  /** The node at the far end of a random edge that leaves these ranks, if a few draws find one. */
  private drawPeer(nodeOf: Int32Array, ranks: Int32Array): number {
    const { start, neighbours } = this.graph;
    let peer = nodeOf[ranks[0]];
    for (let draws = 0; draws < MOST_DRAWS && peer === nodeOf[ranks[0]]; draws++) {
      const rank = ranks[this.random.below(ranks.length)];
      const degree = start[rank + 1] - start[rank];
      if (degree > 0) peer = nodeOf[neighbours[start[rank] + this.random.below(degree)]];
      this.swapper.work += WORK_OF_A_PAIR;
    }
    return peer;
  }

  private tryPairs(nodeOf: Int32Array, node: number, routePrice: Float64Array, temperature: number): boolean {
    const { swapper, borders, random } = this;
    const { costs } = swapper;
    const { peers, leaving, coming, ownChange, peerChange, surplus, count } = borders;
    let moved = false;
    for (let index = 0; index < count; index++) {
      const peer = peers[index];
      const u = leaving[peer];
      const v = coming[peer];
      if (v === 0 || nodeOf[u] !== node) continue;
      const turned = surplus[v] - surplus[u];
      const ownLinks =
        costs.costAt(node, (ownChange[peer] + turned) / 2, (ownChange[peer] - turned) / 2) +
        costs.costAt(peer, (peerChange[peer] - turned) / 2, (peerChange[peer] + turned) / 2);
      const allowance = -temperature * Math.log(random.fraction());
      if (!(ownLinks < allowance + MARGIN * this.message * (routePrice[node] + routePrice[peer]))) continue;
      if (!swapper.trySwap(this.graph, nodeOf, u, v, allowance)) continue;
      borders.swapped(u, v);
      moved = true;
    }
    return moved;
  }
}
