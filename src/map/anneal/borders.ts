// Finds promising swaps of ranks. One pass over the edges of a node's ranks gives the gain of every move across its border,
// as in Kernighan and Lin (1970). We take the best pair for each neighbouring node, with noise so that the pairs vary.
import { type Buckets, bucketsOf, inverse } from '../../support/arrays.js';
import type { Random } from '../../support/random.js';
import type { ExchangeGraph } from '../graph.js';
import { SparseSums } from '../sparse-sums.js';

const NONE = -1;

export class Borders {
  /** Edges and candidates visited. */
  work = 0;
  /** After `scan`, the first `count` are the neighbouring nodes. The arrays below go by those nodes. */
  count = 0;
  readonly peers: Int32Array;
  /** The rank that would leave for the peer, and the one that would come from it. */
  readonly leaving: Int32Array;
  readonly coming: Int32Array;
  /** What that adds to the bytes in and out of the scanned node, and of the peer. */
  readonly ownChange: Float64Array;
  readonly peerChange: Float64Array;
  /** By rank: the bytes that it sends less those that it receives. */
  readonly surplus: Float64Array;
  /** By rank: all its bytes, and those with its own node. */
  private readonly degree: Float64Array;
  private readonly inside: Float64Array;
  private readonly score: Float64Array;
  private readonly withLeaving: Float64Array;
  private readonly ofRank: SparseSums;
  private readonly ofNode: SparseSums;
  private nodeOf: Int32Array = new Int32Array(0);
  private nodes: Buckets = bucketsOf(this.nodeOf, 0);
  private slotOf: Int32Array = this.nodeOf;

  constructor(
    private readonly graph: ExchangeGraph,
    nodeCount: number,
    placement: Int32Array,
    private readonly random: Random,
  ) {
    const { size, start, neighbours, weights, sent } = graph;
    this.peers = new Int32Array(nodeCount);
    this.leaving = new Int32Array(nodeCount).fill(NONE);
    this.coming = new Int32Array(nodeCount);
    this.ownChange = new Float64Array(nodeCount);
    this.peerChange = new Float64Array(nodeCount);
    this.score = new Float64Array(nodeCount);
    this.surplus = new Float64Array(size);
    this.degree = new Float64Array(size);
    this.inside = new Float64Array(size);
    this.withLeaving = new Float64Array(size);
    this.ofRank = new SparseSums(nodeCount);
    this.ofNode = new SparseSums(size);
    for (let rank = 0; rank < size; rank++) {
      for (let edge = start[rank]; edge < start[rank + 1]; edge++) {
        this.degree[rank] += weights[edge];
        this.surplus[rank] += 2 * sent[edge] - weights[edge];
        if (placement[neighbours[edge]] === placement[rank]) this.inside[rank] += weights[edge];
      }
    }
  }

  /** Goes on with a placement in which the same ranks share nodes as before. */
  follow(nodeOf: Int32Array): void {
    this.nodeOf = nodeOf;
    this.nodes = bucketsOf(nodeOf, this.peers.length);
    this.slotOf = inverse(this.nodes.members);
    this.work += nodeOf.length;
  }

  /** `care`, from 0 to 1, is how much the node's own bytes count against a peer's. `noise` is in bytes. */
  scan(node: number, care: number, noise: number): void {
    for (let index = 0; index < this.count; index++) this.leaving[this.peers[index]] = NONE;
    this.count = 0;
    const { start, members } = this.nodes;
    for (let slot = start[node]; slot < start[node + 1]; slot++) this.weighLeaving(members[slot], node, care, noise);
    this.weighComing(care, noise);
  }

  ranksOn(node: number): Int32Array {
    return this.nodes.members.subarray(this.nodes.start[node], this.nodes.start[node + 1]);
  }

  /** Takes note that two ranks have changed places. */
  swapped(u: number, v: number): void {
    const { slotOf, nodes } = this;
    const slot = slotOf[u];
    slotOf[u] = slotOf[v];
    slotOf[v] = slot;
    nodes.members[slotOf[u]] = u;
    nodes.members[slot] = v;
    this.recount(u, v);
    this.recount(v, u);
  }

  private weighLeaving(rank: number, node: number, care: number, noise: number): void {
    const { start, neighbours, weights } = this.graph;
    const { nodeOf, ofRank, ofNode, leaving, score } = this;
    const degree = this.degree[rank];
    const ownChange = 2 * this.inside[rank] - degree;
    // Rank 0 stays on the first node.
    if (rank === 0 || ownChange === degree) return;
    for (let edge = start[rank], end = start[rank + 1]; edge < end; edge++) {
      const other = neighbours[edge];
      if (nodeOf[other] === node) continue;
      ofRank.add(nodeOf[other], weights[edge]);
      ofNode.add(other, weights[edge]);
    }
    const base = care * ownChange + noise * this.random.fraction();
    for (let index = 0; index < ofRank.count; index++) {
      const peer = ofRank.keys[index];
      const peerChange = degree - 2 * ofRank.take(peer);
      const cost = base + (1 - care) * peerChange;
      if (leaving[peer] === NONE) this.peers[this.count++] = peer;
      else if (cost >= score[peer]) continue;
      leaving[peer] = rank;
      score[peer] = cost;
      this.ownChange[peer] = ownChange;
      this.peerChange[peer] = peerChange;
    }
    this.work += start[rank + 1] - start[rank] + ofRank.count;
    ofRank.count = 0;
  }

  private weighComing(care: number, noise: number): void {
    const { start, neighbours, weights } = this.graph;
    const { nodeOf, ofNode, peers, coming, score, withLeaving, degree, inside } = this;
    for (let index = 0; index < this.count; index++) {
      const peer = peers[index];
      const rank = this.leaving[peer];
      for (let edge = start[rank], end = start[rank + 1]; edge < end; edge++)
        if (nodeOf[neighbours[edge]] === peer) withLeaving[neighbours[edge]] = weights[edge];
      this.work += (start[rank + 1] - start[rank]) >> 1;
      coming[peer] = NONE;
    }
    const { keys, values, count } = ofNode;
    for (let index = 0; index < count; index++) {
      const rank = keys[index];
      const peer = nodeOf[rank];
      // The edge between the two stays cut.
      const cost =
        care * (degree[rank] - 2 * values[rank]) +
        (1 - care) * (2 * inside[rank] - degree[rank]) +
        2 * withLeaving[rank] +
        noise * this.random.fraction();
      if (coming[peer] !== NONE && cost >= score[peer]) continue;
      coming[peer] = rank;
      score[peer] = cost;
    }
    for (let index = 0; index < this.count; index++) {
      const peer = peers[index];
      const rank = coming[peer];
      this.ownChange[peer] += degree[rank] - 2 * (values[rank] - withLeaving[rank]);
      this.peerChange[peer] += 2 * (inside[rank] + withLeaving[rank]) - degree[rank];
    }
    for (let index = 0; index < count; index++) {
      withLeaving[keys[index]] = 0;
      ofNode.take(keys[index]);
    }
    this.work += 2 * count;
    ofNode.count = 0;
  }

  private recount(rank: number, partner: number): void {
    const { start, neighbours, weights } = this.graph;
    const { nodeOf, inside } = this;
    inside[rank] = 0;
    for (let edge = start[rank]; edge < start[rank + 1]; edge++) {
      const other = neighbours[edge];
      if (nodeOf[other] === nodeOf[rank]) {
        inside[rank] += weights[edge];
        inside[other] += weights[edge];
      } else if (nodeOf[other] === nodeOf[partner] && other !== partner) inside[other] -= weights[edge];
    }
    this.work += start[rank + 1] - start[rank];
  }
}
