// Multilevel bisection (Karypis and Kumar, 1998): shrink the graph, cut the small one, refine on the way back.
// Unlike theirs, the two sides get exactly the sizes asked for.
import { largest, sum } from '../../support/arrays.js';
import type { Random } from '../../support/random.js';
import { coarsen, type MassGraph } from './coarsen.js';
import type { BisectionRefiner } from './refine.js';
import type { Scratch } from './scratch.js';

const COARSEST = 40;
const MOST_GROWN_STARTS = 4;
/** Further tries start from a graph this much smaller, where they cost little and still differ. */
const TRIES_SHRINK = 8;

export interface Bisector {
  random: Random;
  refiner: BisectionRefiner;
  scratch: Scratch;
  tries: number;
}

/** Gives each vertex side 0 or 1 so that side 0 has mass `target`, exactly so if every mass is 1. Suggestions win ties. */
export function bisect(graph: MassGraph, target: number, tools: Bisector, suggestions: Uint8Array[]): Uint8Array {
  const massLimit = Math.max(2, Math.ceil((2 * sum(graph.mass)) / COARSEST));
  const triesFrom = Math.max(1000, graph.size / TRIES_SHRINK);
  const descend = (level: MassGraph, tries: number): Uint8Array => {
    if (tries > 1 && level.size <= triesFrom)
      return bestOf(tries, tools, () => tools.scratch.within(() => descend(level, 1)));
    const balance = { target, tolerance: level === graph ? 0 : Math.max(largest(level.mass), massLimit >> 2) };
    const step = level.size > COARSEST ? coarsen(level, massLimit, tools.random, tools.scratch) : undefined;
    if (step === undefined || step.coarse.size > 0.9 * level.size) {
      return bestOf(Math.min(MOST_GROWN_STARTS, tools.tries + 1, level.size >> 1 || 1), tools, () => {
        // From a single vertex the refiner grows side 0 greedily until it has its share.
        const side = new Uint8Array(level.size).fill(1);
        side[tools.random.below(level.size)] = 0;
        tools.refiner.refine(level, side, balance);
        return side;
      });
    }
    const side = project(descend(step.coarse, tries), step.coarseOf);
    tools.refiner.refine(level, side, balance);
    return side;
  };
  return bestOf(suggestions.length + 1, tools, (attempt) => {
    if (attempt === suggestions.length) return tools.scratch.within(() => descend(graph, tools.tries));
    tools.refiner.refine(graph, suggestions[attempt], { target, tolerance: 0 });
    return suggestions[attempt];
  });
}

/** Each attempt ends with a refinement, so the refiner holds its score. It holds the winner's afterwards. */
function bestOf(attempts: number, { refiner }: Bisector, attempt: (count: number) => Uint8Array): Uint8Array {
  let best = attempt(0);
  let { cut, excess } = refiner;
  for (let count = 1; count < attempts; count++) {
    const side = attempt(count);
    if (refiner.excess < excess || (refiner.excess === excess && refiner.cut < cut)) {
      best = side;
      ({ cut, excess } = refiner);
    }
  }
  refiner.cut = cut;
  refiner.excess = excess;
  return best;
}

function project(coarseSide: Uint8Array, coarseOf: Int32Array): Uint8Array {
  const side = new Uint8Array(coarseOf.length);
  for (let vertex = 0; vertex < side.length; vertex++) side[vertex] = coarseSide[coarseOf[vertex]];
  return side;
}
