import type { Random } from '../../support/random.js';
import type { Graph } from '../graph.js';
import type { Scratch } from './scratch.js';

/** Vertices are visited in random order within windows this wide, which keeps large graphs in the cache. */
const WINDOW = 2048;

/** A graph whose vertices stand for `mass` ranks each. */
export interface MassGraph extends Graph {
  mass: Int32Array;
}

export interface Coarsening {
  coarse: MassGraph;
  coarseOf: Int32Array;
}

/** Joins vertices in pairs along their heaviest edges, none heavier than `massLimit`. */
export function coarsen(graph: MassGraph, massLimit: number, random: Random, scratch: Scratch): Coarsening {
  // Each long loop has a function to itself: V8 compiles a loop while it runs, and would bail out of what follows it.
  const order = shuffleInWindows(scratch.int32(graph.size), random);
  const mate = match(graph, order, massLimit, scratch.int32(graph.size).fill(-1));
  const coarseOf = scratch.int32(graph.size);
  const size = numberPairs(mate, coarseOf);
  const room = Math.min(graph.start[graph.size], size * size);
  const coarse = {
    size,
    start: scratch.int32(size + 1),
    neighbours: scratch.int32(room),
    weights: scratch.float64(room),
    mass: scratch.int32(size),
  };
  joinPairs(graph, mate, coarseOf, coarse, scratch.int32(size).fill(-1));
  return { coarse, coarseOf };
}

function shuffleInWindows(order: Int32Array, random: Random): Int32Array {
  for (let vertex = 0; vertex < order.length; vertex++) {
    const place = vertex - random.below((vertex % WINDOW) + 1);
    order[vertex] = order[place];
    order[place] = vertex;
  }
  return order;
}

function numberPairs(mate: Int32Array, coarseOf: Int32Array): number {
  let size = 0;
  for (let vertex = 0; vertex < mate.length; vertex++) {
    coarseOf[vertex] = mate[vertex] < vertex ? coarseOf[mate[vertex]] : size++;
  }
  return size;
}

function match(
  { size, start, neighbours, weights, mass }: MassGraph,
  order: Int32Array,
  massLimit: number,
  mate: Int32Array,
): Int32Array {
  let lonely = -1;
  for (let index = 0; index < size; index++) {
    const vertex = order[index];
    if (mate[vertex] >= 0) continue;
    let partner = vertex;
    let bestRating = 0;
    for (let edge = start[vertex]; edge < start[vertex + 1]; edge++) {
      const other = neighbours[edge];
      if (mate[other] >= 0 || mass[vertex] + mass[other] > massLimit) continue;
      // Favouring light partners keeps the coarse vertices even (Holtgrewe, Sanders and Schulz, 2010).
      const rating = (weights[edge] * weights[edge]) / mass[other];
      if (rating > bestRating) {
        bestRating = rating;
        partner = other;
      }
    }
    // Vertices without edges pair with each other, or a graph of many would never shrink.
    if (start[vertex] === start[vertex + 1] && 2 * mass[vertex] <= massLimit) {
      if (lonely >= 0) partner = lonely;
      lonely = lonely >= 0 ? -1 : vertex;
    }
    mate[vertex] = partner;
    mate[partner] = vertex;
  }
  return mate;
}

function joinPairs(
  fine: MassGraph,
  mate: Int32Array,
  coarseOf: Int32Array,
  coarse: MassGraph,
  slotOf: Int32Array,
): void {
  const { start: fineStart, neighbours: fineNeighbours, weights: fineWeights } = fine;
  const { start, neighbours, weights, mass } = coarse;
  start[0] = 0;
  let slots = 0;
  for (let first = 0; first < fine.size; first++) {
    if (mate[first] < first) continue;
    const joined = coarseOf[first];
    const rowStart = slots;
    mass[joined] = 0;
    for (let vertex = first; ; vertex = mate[first]) {
      mass[joined] += fine.mass[vertex];
      for (let edge = fineStart[vertex], end = fineStart[vertex + 1]; edge < end; edge++) {
        const other = coarseOf[fineNeighbours[edge]];
        if (other === joined) continue;
        if (slotOf[other] >= rowStart) weights[slotOf[other]] += fineWeights[edge];
        else {
          slotOf[other] = slots;
          neighbours[slots] = other;
          weights[slots++] = fineWeights[edge];
        }
      }
      if (vertex === mate[first]) break;
    }
    start[joined + 1] = slots;
  }
}
