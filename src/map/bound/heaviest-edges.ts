// A rank in a part of k ranks keeps at most its k - 1 heaviest edges inside, and leaks the rest. This holds on any graph,
// and is exact where ranks form all-to-all groups.
import { largest, sum } from '../../support/arrays.js';
import type { Graph } from '../graph.js';
import { boundOfCuts, boundOfOneCut, type Parts } from './parts.js';

/** Each size takes a pass over the graph. The rest count as the next larger one, in which ranks leak no more. */
const MOST_SIZES = 4;

/** The busiest link, if a part's links carry the weight of the edges that it cuts. */
export function boundByHeaviestEdges(graph: Graph, parts: Parts): number {
  const distinct = [...new Set(parts.sizes)].sort((a, b) => b - a);
  const step = Math.ceil(distinct.length / MOST_SIZES);
  const classes = distinct
    .filter((_, index) => index % step === 0)
    .map((size) => ({ size, leaks: leaksOf(graph, size) }));
  const [{ leaks: leastLeaks }] = classes;
  const leakiest = leastLeaks.indexOf(largest(leastLeaks));
  const ordered = classes.map(({ size, leaks }) => ({ size, own: leaks[leakiest] ?? 0, leaks: leaks.toSorted() }));
  const classOf = (size: number): (typeof ordered)[number] =>
    ordered.findLast((next) => next.size >= size) ?? ordered[0];
  const quietest = (size: number, count: number): number => sum(classOf(size).leaks.subarray(0, count));
  const ranksBySize = new Map<number, number>();
  for (const size of parts.sizes) ranksBySize.set(size, (ranksBySize.get(size) ?? 0) + size);
  // Parts of one size hold different ranks, so together they leak what that many of the quietest do.
  const together = [...ranksBySize].map(([size, ranks]) => meanOver(parts, quietest(size, ranks), size));
  return Math.max(
    ...together,
    meanOver(parts, sum(leastLeaks)),
    boundOfCuts(parts, (size) => quietest(size, size)),
    boundOfOneCut(parts, (size) => classOf(size).own + quietest(size, size - 1)),
  );
}

/** The mean load of the links of all parts, or of those of one size. */
function meanOver({ sizes, widths, fixed }: Parts, bytes: number, size?: number): number {
  const isCounted = (_: number, part: number): boolean => size === undefined || sizes[part] === size;
  return (bytes + sum(fixed.filter(isCounted))) / sum(widths.filter(isCounted));
}

/** What each rank leaks from a part of `partSize`, or an empty list if none has that many neighbours. */
function leaksOf({ size, start, weights }: Graph, partSize: number): Float64Array {
  let leaks = new Float64Array(0);
  for (let rank = 0; rank < size; rank++) {
    const cut = start[rank + 1] - start[rank] - (partSize - 1);
    if (cut <= 0) continue;
    if (leaks.length === 0) leaks = new Float64Array(size);
    let edge = start[rank] + 1;
    while (edge < start[rank + 1] && weights[edge] === weights[edge - 1]) edge++;
    leaks[rank] =
      edge === start[rank + 1]
        ? cut * weights[start[rank]]
        : sum(
            weights
              .slice(start[rank], start[rank + 1])
              .sort()
              .subarray(0, cut),
          );
  }
  return leaks;
}
