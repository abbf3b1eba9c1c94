// MAGC's mapping inside a node (Mirsadeghi, 2017, Algorithm 5.1). Where the thesis would divide by zero the term is 0,
// a neighbour is one in either direction, and ties go to the fewest added hop-bytes and then to the lowest index.
import { minimumBy } from '../support/arrays.js';
import { type Assignment, bytesBetween, isLower, Loads, UNPLACED } from './assignment.js';

export function assignGreedily(problem: Assignment): Int32Array {
  const loads = new Loads(problem);
  const { placeOf } = loads;
  const [waiting, free] = [new Set(placeOf.keys()), new Set(placeOf.keys())];
  let busiest = 0;
  while (waiting.size > 0) {
    const item = minimumBy(
      waiting,
      (next) => meanVolume(problem, placeOf, next, false) - meanVolume(problem, placeOf, next, true),
    );
    let best = { place: UNPLACED, busiest: Number.POSITIVE_INFINITY, hopBytes: 0 };
    for (const place of free) {
      if (problem.kinds[place] !== problem.kinds[item]) continue;
      const trial = {
        place,
        busiest: Math.max(busiest, loads.put(item, place)),
        hopBytes: addedHopBytes(problem, placeOf, item),
      };
      loads.lift(item);
      if (
        isLower(trial.busiest, best.busiest) ||
        (!isLower(best.busiest, trial.busiest) && trial.hopBytes < best.hopBytes)
      )
        best = trial;
    }
    loads.put(item, best.place);
    ({ busiest } = best);
    waiting.delete(item);
    free.delete(best.place);
  }
  return placeOf;
}

/** Bytes for each neighbour, among those that are placed or those that are not. */
function meanVolume(problem: Assignment, placeOf: Int32Array, item: number, placed: boolean): number {
  let bytes = 0;
  let neighbours = 0;
  for (let other = 0; other < problem.size; other++) {
    const between = (placeOf[other] !== UNPLACED) === placed ? bytesBetween(problem, item, other) : 0;
    bytes += between;
    if (between > 0) neighbours++;
  }
  return neighbours === 0 ? 0 : bytes / neighbours;
}

function addedHopBytes({ size, layers }: Assignment, placeOf: Int32Array, item: number): number {
  let total = 0;
  for (const { bytes, routes } of layers) {
    for (let other = 0; other < size; other++) {
      if (placeOf[other] === UNPLACED) continue;
      total += bytes[item * size + other] * routes[placeOf[item] * size + placeOf[other]].length;
      if (other !== item) total += bytes[other * size + item] * routes[placeOf[other] * size + placeOf[item]].length;
    }
  }
  return total;
}
