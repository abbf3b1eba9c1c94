// The default assignment inside a node: the best of the given starts, improved by swaps, and then by branch and bound,
// which proves it the least busiest link if it ends within its allowance of work.
import { minimumBy, sum } from '../support/arrays.js';
import { type Assignment, bytesBetween, isLower, Loads, loadsOf } from './assignment.js';

export function searchAssignment(problem: Assignment, starts: Int32Array[], work: number): Int32Array {
  const scored = starts.map((start) => loadsOf(problem, start));
  let best = scored.reduce((leader, next) =>
    isBetter(next.busiest(), next.squares, leader.busiest(), leader.squares) ? next : leader,
  );
  swapWhileBetter(best, work);
  const lower = branchAndBound(problem, best.busiest(), work - best.work);
  if (lower) {
    best = loadsOf(problem, lower);
    swapWhileBetter(best, work / 4);
  }
  return best.placeOf;
}

function isBetter(busiest: number, squares: number, thanBusiest: number, thanSquares: number): boolean {
  return isLower(busiest, thanBusiest) || (!isLower(thanBusiest, busiest) && isLower(squares, thanSquares));
}

function swapWhileBetter(loads: Loads, work: number): void {
  const { placeOf, problem } = loads;
  const swap = (a: number, b: number): void => {
    const [placeOfA, placeOfB] = [placeOf[a], placeOf[b]];
    loads.lift(a);
    loads.lift(b);
    loads.put(a, placeOfB);
    loads.put(b, placeOfA);
  };
  let [busiest, squares] = [loads.busiest(), loads.squares];
  for (let improved = busiest > 0; improved; ) {
    improved = false;
    for (let a = 0; a < problem.size; a++) {
      for (let b = a + 1; b < problem.size && loads.work < work; b++) {
        if (problem.kinds[a] !== problem.kinds[b]) continue;
        swap(a, b);
        if (isBetter(loads.busiest(), loads.squares, busiest, squares)) {
          [busiest, squares, improved] = [loads.busiest(), loads.squares, true];
        } else swap(a, b);
      }
    }
  }
}

/** The assignment with the least busiest link below `bound`, as far as the work allows. */
function branchAndBound(problem: Assignment, bound: number, work: number): Int32Array | undefined {
  const { size, kinds } = problem;
  const loads = new Loads(problem);
  const order = heavyFirst(problem);
  const taken = new Uint8Array(size);
  let best: Int32Array | undefined;
  let limit = bound;
  const descend = (depth: number, busiest: number): void => {
    if (depth === size) {
      best = loads.placeOf.slice();
      limit = busiest;
      return;
    }
    const item = order[depth];
    for (let place = 0; place < size && loads.work < work && isLower(busiest, limit); place++) {
      if (taken[place] || kinds[place] !== kinds[item]) continue;
      const reached = Math.max(busiest, loads.put(item, place));
      taken[place] = 1;
      if (isLower(reached, limit)) descend(depth + 1, reached);
      taken[place] = 0;
      loads.lift(item);
    }
  };
  descend(0, 0);
  return best;
}

/** Each item has the most traffic with those before it, so that a bad branch shows early. */
function heavyFirst(problem: Assignment): number[] {
  const items = [...problem.kinds.keys()];
  const pull = items.map((item) => 1e-3 * sum(items.map((other) => bytesBetween(problem, item, other))));
  const waiting = new Set(items);
  return items.map(() => {
    const next = minimumBy(waiting, (item) => -pull[item]);
    waiting.delete(next);
    for (const item of waiting) pull[item] += bytesBetween(problem, item, next);
    return next;
  });
}
