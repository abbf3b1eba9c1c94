// Message combining for stencils (Träff et al., 2016): blocks travel one dimension at a time, and all that take the same
// step share a message. We route each real edge, so open borders and ragged stencils need no case of their own.
import { minimumBy, sum } from '../../support/arrays.js';
import { Draft } from '../form/draft.js';
import type { Exchange } from './exchange.js';
import { offsetsOf, shifted } from './offsets.js';

const MOST_ORDERED_AXES = 5;
const MOST_ORDERED_OFFSETS = 2000;

/** The steps of one dimension, a round each, and the ones that add up to a distance, by their index. */
export interface Stepping {
  steps: number[];
  use(distance: number): number[];
}

/** `stepping` is given the different distances other than 0 that one dimension has. */
export function routeByDimension(exchange: Exchange, stepping: (distances: number[]) => Stepping): Draft {
  const { graph, blockOf } = exchange;
  const { dims, strides, offsets, offsetOf } = offsetsOf(graph);
  const steppings = dims.map((_, axis) =>
    stepping([...new Set(offsets.map((offset) => offset[axis]))].filter(Boolean).sort((a, b) => a - b)),
  );
  const axes = exchange.isGather ? leanestOrder(offsets, steppings) : [...dims.keys()];
  const firstRound = (axis: number): number =>
    sum(axes.slice(0, axes.indexOf(axis)).map((earlier) => steppings[earlier].steps.length));
  const routes = offsets.map((offset) =>
    axes.flatMap((axis) =>
      steppings[axis]
        .use(offset[axis])
        .map((index) => ({ round: firstRound(axis) + index, steps: steppings[axis].steps[index], axis })),
    ),
  );
  const draft = new Draft(graph.ranks);
  for (let edge = 0; edge < offsetOf.length; edge++) {
    let at = graph.sources[edge];
    const route = routes[offsetOf[edge]];
    for (let hop = 0; hop < route.length; hop++) {
      const { round, steps, axis } = route[hop];
      const next = shifted(at, steps, dims[axis], strides[axis]);
      draft.carry(round, at, next, blockOf[edge]);
      at = next;
    }
  }
  return draft;
}

/** In an allgather, offsets that begin alike share their first hops, and the order of the dimensions decides how many. */
function leanestOrder(offsets: number[][], steppings: Stepping[]): number[] {
  const axes = [...steppings.keys()];
  if (axes.length > MOST_ORDERED_AXES || offsets.length > MOST_ORDERED_OFFSETS) return axes;
  const hops = offsets.map((offset) => offset.map((distance, axis) => steppings[axis].use(distance)));
  return minimumBy(permutations(axes), (order) => {
    const prefixes = new Set<string>();
    for (const route of hops) {
      let prefix = '';
      for (const axis of order) {
        for (const index of route[axis]) {
          prefix += ` ${axis}:${index}`;
          prefixes.add(prefix);
        }
      }
    }
    return prefixes.size;
  });
}

function permutations(items: number[]): number[][] {
  return items.length <= 1
    ? [items]
    : items.flatMap((first) => permutations(items.filter((item) => item !== first)).map((rest) => [first, ...rest]));
}
