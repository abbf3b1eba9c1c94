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
  const mate = match(graph, massLimit, random, scratch);
  const coarseOf = scratch.int32(graph.size);
  let size = 0;
  for (let vertex = 0; vertex < graph.size; vertex++) {
    coarseOf[vertex] = mate[vertex] < vertex ? coarseOf[mate[vertex]] : size++;
  }
  return { coarse: joinPairs(graph, mate, coarseOf, size, scratch), coarseOf };
}

function match(
  { size, start, neighbours, weights, mass }: MassGraph,
  massLimit: number,
  random: Random,
  scratch: Scratch,
): Int32Array {
  const order = scratch.int32(size);
  const mate = scratch.int32(size);
  for (let vertex = 0; vertex < size; vertex++) {
    const place = vertex - random.below((vertex % WINDOW) + 1);
    order[vertex] = order[place];
    order[place] = vertex;
    mate[vertex] = -1;
  }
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

function joinPairs(fine: MassGraph, mate: Int32Array, coarseOf: Int32Array, size: number, scratch: Scratch): MassGraph {
  const { start: fineStart, neighbours: fineNeighbours, weights: fineWeights } = fine;
  const room = Math.min(fineStart[fine.size], size * size);
  const start = scratch.int32(size + 1);
  const mass = scratch.int32(size);
  const neighbours = scratch.int32(room);
  const weights = scratch.float64(room);
  const slotOf = scratch.int32(size).fill(-1);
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
  return { size, start, neighbours, weights, mass };
}
