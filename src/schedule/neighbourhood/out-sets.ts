import type { NeighbourGraph } from '../../pattern/neighbour-graph.js';

/** For each rank, the other ranks that it sends to, once each and in order. */
export function outSetsOf({ ranks, start, targets }: NeighbourGraph): Int32Array[] {
  return Array.from({ length: ranks }, (_, rank) =>
    targets
      .subarray(start[rank], start[rank + 1])
      .filter((target, index, row) => target !== rank && target !== row[index - 1]),
  );
}

export function inSetsOf(outSets: readonly Int32Array[]): number[][] {
  const inSets = outSets.map((): number[] => []);
  for (const [source, targets] of outSets.entries())
    for (let index = 0; index < targets.length; index++) inSets[targets[index]].push(source);
  return inSets;
}

/** Visits the edges from one rank to another, of which there may be several. */
export function forEdgesBetween(
  { start, targets }: NeighbourGraph,
  source: number,
  target: number,
  visit: (edge: number) => void,
): void {
  let [low, high] = [start[source], start[source + 1]];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (targets[middle] < target) low = middle + 1;
    else high = middle;
  }
  for (let edge = low; edge < start[source + 1] && targets[edge] === target; edge++) visit(edge);
}
