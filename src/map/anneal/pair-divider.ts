// Divides the ranks of two nodes between them anew, by passes of Fiduccia and Mattheyses (1982). Unlike theirs, an edge costs
// what the links on its route do, so a busy node gets the compact and quiet half. Single swaps seldom get that far.
import { routeBetween } from '../../fabric/network.js';
import type { Random } from '../../support/random.js';
import type { ExchangeGraph } from '../graph.js';
import { HOP_PRICE, type LinkCosts } from './link-costs.js';
import type { Swapper } from './swapper.js';

const PASSES = 3;
/** How many moves in a row may fail to help before a pass gives up. */
const PATIENCE = 12;
/** The share of divisions that start afresh, and not from the present one. */
const REGROWN_SHARE = 0.5;
const DOUBT = 0.3;

export class PairDivider {
  work = 0;
  /** After `divide`: the ranks of both nodes, and whether each is to be on the second. */
  size = 0;
  readonly ranks: Int32Array;
  readonly side: Uint8Array;
  /** The edges among those ranks, which go by their index from here on. */
  private readonly start: Int32Array;
  private neighbours = new Int32Array(0);
  private weights = new Float64Array(0);
  /** The bytes with other nodes, and how much more their routes cost from the second node than from the first. */
  private readonly outside: Float64Array;
  private readonly bias: Float64Array;
  /** What moving a rank would add to the bytes between the two nodes. */
  private readonly tear: Float64Array;
  private readonly locked: Uint8Array;
  private readonly moves: Int32Array;
  private readonly indexOf: Int32Array;
  /** By node: `bias` for a byte to it and for a byte from it, and the division for which that was worked out. */
  private readonly biasTo: Float64Array;
  private readonly biasFrom: Float64Array;
  private readonly pricedIn: Int32Array;
  private turn = 0;
  private a = 0;
  private b = 0;
  /** What a byte costs between the two nodes' leaves, and on each one's own link. */
  private routePrice = 0;
  private priceA = 0;
  private priceB = 0;
  /** Changes from the present division: in the bytes between the nodes, in the first's with others, and in the bias. */
  private between = 0;
  private shifted = 0;
  private biased = 0;
  private readonly costs: LinkCosts;

  constructor(
    private readonly swapper: Swapper,
    private readonly graph: ExchangeGraph,
    mostRanks: number,
    private readonly random: Random,
  ) {
    const { nodeCount } = swapper.network;
    const room = 2 * mostRanks;
    this.costs = swapper.costs;
    this.ranks = new Int32Array(room);
    this.side = new Uint8Array(room);
    this.start = new Int32Array(room + 1);
    this.outside = new Float64Array(room);
    this.bias = new Float64Array(room);
    this.tear = new Float64Array(room);
    this.locked = new Uint8Array(room);
    this.moves = new Int32Array(room);
    this.indexOf = new Int32Array(graph.size);
    this.biasTo = new Float64Array(nodeCount);
    this.biasFrom = new Float64Array(nodeCount);
    this.pricedIn = new Int32Array(nodeCount);
  }

  /** Returns about what the new division would cost. */
  divide(nodeOf: Int32Array, first: Int32Array, second: Int32Array): number {
    const { costs, random } = this;
    this.a = nodeOf[first[0]];
    this.b = nodeOf[second[0]];
    this.size = first.length + second.length;
    this.ranks.set(first);
    this.ranks.set(second, first.length);
    this.side.fill(0, 0, first.length).fill(1, first.length, this.size);
    this.gather(nodeOf);
    this.routePrice = (this.priceOf(this.a, this.b) + this.priceOf(this.b, this.a)) / 2;
    // Prices hold only for small changes, so each try believes them to another degree.
    const heatA = costs.heatOf(this.a);
    const heatB = costs.heatOf(this.b);
    const doubt = random.fraction() * Math.abs(heatA - heatB) * DOUBT;
    this.priceA = HOP_PRICE + heatA + doubt;
    this.priceB = HOP_PRICE + heatB + doubt;
    this.between = 0;
    this.shifted = 0;
    this.biased = 0;
    if (random.fraction() < REGROWN_SHARE) this.regrow(first.length);
    for (let pass = 0; pass < PASSES; pass++) if (!this.improve()) break;
    return this.cost();
  }

  private gather(nodeOf: Int32Array): void {
    const { start: rows, neighbours: others, weights: both, sent } = this.graph;
    const { ranks, size, indexOf, start, side, a, b, biasTo, biasFrom, pricedIn } = this;
    let edges = 0;
    for (let index = 0; index < size; index++) {
      indexOf[ranks[index]] = index;
      edges += rows[ranks[index] + 1] - rows[ranks[index]];
    }
    if (edges > this.neighbours.length) {
      this.neighbours = new Int32Array(2 * edges);
      this.weights = new Float64Array(2 * edges);
    }
    const { neighbours, weights } = this;
    const turn = ++this.turn;
    for (let index = 0, count = 0; index < size; index++) {
      let outside = 0;
      let bias = 0;
      let tear = 0;
      for (let edge = rows[ranks[index]], end = rows[ranks[index] + 1]; edge < end; edge++) {
        const node = nodeOf[others[edge]];
        if (node === a || node === b) {
          neighbours[count] = indexOf[others[edge]];
          weights[count++] = both[edge];
          tear += (node === b) === (side[index] === 1) ? both[edge] : -both[edge];
          continue;
        }
        if (pricedIn[node] !== turn) {
          pricedIn[node] = turn;
          biasTo[node] = this.priceOf(b, node) - this.priceOf(a, node);
          biasFrom[node] = this.priceOf(node, b) - this.priceOf(node, a);
        }
        outside += both[edge];
        bias += sent[edge] * biasTo[node] + (both[edge] - sent[edge]) * biasFrom[node];
      }
      start[index + 1] = count;
      this.outside[index] = outside;
      this.bias[index] = bias;
      this.tear[index] = tear;
    }
    this.work += edges + 40;
  }

  private priceOf(source: number, target: number): number {
    const { network } = this.swapper;
    const { routeStart, routeLinks, routeShares, copies } = network;
    const route = routeBetween(network, source, target);
    let price = 0;
    for (let step = routeStart[route]; step < routeStart[route + 1]; step++) {
      const link = routeLinks[step];
      price += (HOP_PRICE + this.costs.heatOf(link)) * (routeShares ? routeShares[step] * copies[link] : 1);
    }
    this.work += 1 + routeStart[route + 1] - routeStart[route];
    return price;
  }

  /** Empties the first node, and fills it again around a random rank. */
  private regrow(count: number): void {
    const { side, size, ranks } = this;
    let left = count;
    for (let index = 0; index < count; index++)
      if (ranks[index] === 0) left--;
      else this.move(index);
    const seed = this.random.below(size);
    if (left > 0 && ranks[seed] !== 0 && side[seed] === 1) {
      this.move(seed);
      left--;
    }
    for (; left > 0; left--) this.move(this.cheapestOn(1));
  }

  /** One pass, which moves a rank from each node in turn. Returns whether it found anything better. */
  private improve(): boolean {
    const { moves, locked } = this;
    let least = this.cost();
    let kept = 0;
    let made = 0;
    for (let from = this.random.below(2); made - kept < PATIENCE; from ^= 1) {
      const index = this.cheapestOn(from);
      if (index < 0) break;
      locked[index] = 1;
      moves[made++] = index;
      this.move(index);
      const cost = made % 2 === 0 ? this.cost() : least;
      if (cost >= least) continue;
      least = cost;
      kept = made;
    }
    for (let count = made - 1; count >= 0; count--) {
      locked[moves[count]] = 0;
      if (count >= kept) this.move(moves[count]);
    }
    return kept > 0;
  }

  /** Rank 0 stays on the first node of the job. */
  private cheapestOn(from: number): number {
    const { size, side, locked, ranks, tear, outside, bias } = this;
    const price = this.priceA + this.priceB + this.routePrice;
    const dearer = this.priceB - this.priceA;
    const sign = 1 - 2 * from;
    let cheapest = -1;
    let least = Number.POSITIVE_INFINITY;
    for (let index = 0; index < size; index++) {
      if (side[index] !== from || locked[index] === 1) continue;
      const cost = price * tear[index] + sign * (dearer * outside[index] + bias[index]);
      if ((cost >= least && cheapest >= 0) || ranks[index] === 0) continue;
      least = cost;
      cheapest = index;
    }
    this.work += size >> 1;
    return cheapest;
  }

  private move(index: number): void {
    const { start, neighbours, weights, side, tear } = this;
    const sign = 1 - 2 * side[index];
    this.between += tear[index];
    this.shifted -= sign * this.outside[index];
    this.biased += sign * this.bias[index];
    tear[index] = -tear[index];
    side[index] ^= 1;
    for (let edge = start[index], end = start[index + 1]; edge < end; edge++)
      tear[neighbours[edge]] += (2 - 4 * (side[neighbours[edge]] ^ side[index])) * weights[edge];
    this.work += 4 + ((start[index + 1] - start[index]) >> 1);
  }

  private cost(): number {
    const { costs, between, shifted } = this;
    const onA = (between + shifted) / 2;
    const onB = (between - shifted) / 2;
    return costs.costAt(this.a, onA, onA) + costs.costAt(this.b, onB, onB) + between * this.routePrice + this.biased;
  }
}
