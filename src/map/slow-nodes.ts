// A node whose link is slow needs the quietest ranks of the whole job, such as the corner of a mesh. No local search finds
// them from afar, so they are grown greedily from many seeds and brought to that node before annealing.
import type { Network } from '../fabric/network.js';
import { bucketsOf, inverse, largest, lookUp, minimumBy, range, tally } from '../support/arrays.js';
import type { Graph } from './graph.js';
import { surfacesOf } from './grid/place-tiles.js';
import type { Placement } from './problem.js';
import { SparseSums } from './sparse-sums.js';

const MOST_NODES = 4;
/** Links less slow than this are left to the annealer. */
const SLOW = 1.25;

interface Job {
  graph: Graph;
  network: Network;
  capacity: Int32Array;
}

/** `work` is in edges and candidates visited. Rank 0 stays on node 0. */
export function relieveSlowNodes({ graph, network, capacity }: Job, start: Placement, work: number): Placement {
  const slowness = network.slowness.subarray(0, capacity.length);
  const usual = slowness.toSorted()[slowness.length >> 1];
  const slow = range(capacity.length).filter((node) => node > 0 && slowness[node] > SLOW * usual);
  if (slow.length === 0) return start;
  const chosen = slow.sort((a, b) => slowness[b] - slowness[a]).subarray(0, MOST_NODES);
  const placement = start.slice();
  const grower = new Grower(graph);
  for (const node of chosen) {
    const cuts = surfacesOf(graph, placement, capacity.length);
    const quietness = inverse(range(capacity.length).sort((a, b) => cuts[a] - cuts[b]));
    const seeds = bucketsOf(lookUp(quietness, placement), capacity.length).members;
    const { ranks, cut } = grower.quietest(seeds, capacity[node], work / chosen.length);
    const others = largest(cuts.map((bytes, other) => (slow.includes(other) ? 0 : bytes * slowness[other])));
    if (cut >= cuts[node] || SLOW * cuts[node] * slowness[node] < others) continue;
    gather(
      ranks,
      node,
      placement,
      (other) => other > 0 && capacity[other] === capacity[node] && !chosen.includes(other),
    );
    for (const rank of ranks) grower.isTaken[rank] = 1;
  }
  return placement;
}

/** The node that has most of the ranks changes places with `node` first, so that few others are torn from their neighbours. */
function gather(ranks: number[], node: number, placement: Placement, mayTrade: (node: number) => boolean): void {
  const holders = [...tally(ranks.map((rank) => placement[rank]))].filter(
    ([other]) => other === node || mayTrade(other),
  );
  const [partner] = minimumBy([...holders, [node, 0]], ([, count]) => -count);
  for (const [rank, own] of placement.entries())
    if (own === node || own === partner) placement[rank] = node + partner - own;
  const { start, members } = bucketsOf(placement, largest(placement) + 1);
  const strangers = members.subarray(start[node], start[node + 1]).filter((rank) => !ranks.includes(rank));
  for (const [index, rank] of ranks.filter((wanted) => placement[wanted] !== node).entries()) {
    placement[strangers[index]] = placement[rank];
    placement[rank] = node;
  }
}

/** Grows sets of ranks, always by the neighbour that adds least to the cut. */
class Grower {
  readonly isTaken: Uint8Array;
  private readonly degree: Float64Array;
  private readonly frontier: SparseSums;
  private work = 0;

  constructor(private readonly graph: Graph) {
    this.isTaken = new Uint8Array(graph.size).fill(1, 0, 1);
    this.degree = surfacesOf(graph, range(graph.size), graph.size);
    this.frontier = new SparseSums(graph.size);
  }

  quietest(seeds: Int32Array, size: number, work: number): { ranks: number[]; cut: number } {
    let best = { ranks: [] as number[], cut: Number.POSITIVE_INFINITY };
    for (let index = 0, end = this.work + work; index < seeds.length && this.work < end; index++) {
      const grown = this.isTaken[seeds[index]] ? best : this.grow(seeds[index], size);
      if (grown.ranks.length === size && grown.cut < best.cut) best = grown;
    }
    return best;
  }

  private grow(seed: number, size: number): { ranks: number[]; cut: number } {
    const { start, neighbours, weights } = this.graph;
    const { frontier, degree, isTaken } = this;
    const ranks: number[] = [];
    let cut = 0;
    for (let next = seed; next >= 0 && ranks.length < size; next = this.cheapest()) {
      ranks.push(next);
      isTaken[next] = 1;
      cut += degree[next] - 2 * frontier.values[next];
      for (let edge = start[next]; edge < start[next + 1]; edge++) frontier.add(neighbours[edge], weights[edge]);
      this.work += start[next + 1] - start[next] + frontier.count + 4;
    }
    for (const rank of ranks) isTaken[rank] = 0;
    for (; frontier.count > 0; frontier.count--) frontier.take(frontier.keys[frontier.count - 1]);
    return { ranks, cut };
  }

  private cheapest(): number {
    const { keys, values, count } = this.frontier;
    let cheapest = -1;
    let least = Number.POSITIVE_INFINITY;
    for (let index = 0; index < count; index++) {
      const added = this.degree[keys[index]] - 2 * values[keys[index]];
      if (added >= least || this.isTaken[keys[index]] === 1) continue;
      least = added;
      cheapest = keys[index];
    }
    return cheapest;
  }
}
