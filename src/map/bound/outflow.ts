// Flow that one rank sends along the graph's edges to many others must leave its part, apart from what the part's own ranks
// take. This is weak duality of flow and cut, and any flow will do, so ours is greedy. It serves sparse, irregular graphs.
import { sum } from '../../support/arrays.js';
import type { Graph } from '../graph.js';

/** The flow is shared among this many times the ranks of a part, so a part keeps at most one such share of it. */
const SPREAD = 32;
const ROUNDS = 12;
const MOST_TAKERS = 8192;

/** For each size up to `mostSize`, a least weight of the edges that leave a set of that size with the heaviest rank. */
export function cutAroundHeaviest(graph: Graph, mostSize: number): (size: number) => number {
  const { source, weight } = heaviestOf(graph);
  const takers = Math.min(graph.size - 1, SPREAD * mostSize, MOST_TAKERS);
  const flow: Flow = { share: weight / takers, taken: new Map(), used: new Map() };
  for (let round = 0; round < ROUNDS; round++) push(graph, flow, growTree(graph, flow, source, takers));
  const amounts = Float64Array.from(flow.taken.values()).sort();
  return (size) => sum(amounts.subarray(0, Math.max(0, amounts.length - (size - 1))));
}

interface Flow {
  /** The most that one rank takes. */
  share: number;
  /** By rank, and by edge. */
  taken: Map<number, number>;
  used: Map<number, number>;
}

interface Branch {
  rank: number;
  parent: number;
  edge: number;
}

function heaviestOf({ size, start, weights }: Graph): { source: number; weight: number } {
  let heaviest = { source: 0, weight: 0 };
  for (let rank = 0; rank < size; rank++) {
    let weight = 0;
    for (let edge = start[rank]; edge < start[rank + 1]; edge++) weight += weights[edge];
    if (weight > heaviest.weight) heaviest = { source: rank, weight };
  }
  return heaviest;
}

/** Breadth first over the edges that have room. */
function growTree({ start, neighbours, weights }: Graph, { used }: Flow, source: number, takers: number): Branch[] {
  const tree = [{ rank: source, parent: -1, edge: -1 }];
  const seen = new Set([source]);
  for (let parent = 0; parent < tree.length && tree.length <= 2 * takers; parent++) {
    const { rank } = tree[parent];
    for (let edge = start[rank]; edge < start[rank + 1] && tree.length <= 2 * takers; edge++) {
      if (seen.has(neighbours[edge]) || (used.get(edge) ?? 0) >= 0.999 * weights[edge]) continue;
      seen.add(neighbours[edge]);
      tree.push({ rank: neighbours[edge], parent, edge });
    }
  }
  return tree;
}

/** Each branch asks for what it and those below can take, and gets its share of what its edge lets through. */
function push({ weights }: Graph, { share, taken, used }: Flow, tree: Branch[]): void {
  const own = tree.map(({ rank }) => Math.max(0, share - (taken.get(rank) ?? 0)));
  const asked = [...own];
  const granted = tree.map(() => 1);
  for (let index = tree.length - 1; index > 0; index--) {
    const { parent, edge } = tree[index];
    const room = weights[edge] - (used.get(edge) ?? 0);
    if (asked[index] > room) granted[index] = room / asked[index];
    asked[parent] += asked[index] * granted[index];
  }
  for (let index = 1; index < tree.length; index++) {
    const { rank, parent, edge } = tree[index];
    granted[index] *= granted[parent];
    used.set(edge, (used.get(edge) ?? 0) + asked[index] * granted[index]);
    taken.set(rank, (taken.get(rank) ?? 0) + own[index] * granted[index]);
  }
}
