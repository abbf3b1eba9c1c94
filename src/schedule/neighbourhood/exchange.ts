import type { NeighbourGraph } from '../../pattern/neighbour-graph.js';
import { bucketsOf, lookUp, range, sum } from '../../support/arrays.js';
import type { Collective } from '../collective.js';

/** A neighbourhood collective. Slots are in the order of the peers' ranks, and the runtime maps them to the program's. */
export interface Exchange extends Collective {
  graph: NeighbourGraph;
  /** In an allgather all edges from a rank carry the same block. */
  isGather: boolean;
  blockOf: Int32Array;
}

export function exchangeOf(graph: NeighbourGraph, isGather: boolean): Exchange {
  const { ranks, start, sources, targets } = graph;
  const incoming = bucketsOf(targets, ranks);
  const blockOf = isGather ? sources : range(targets.length);
  const blockStart = isGather ? range(ranks + 1) : start;
  const weights = new Float64Array(blockStart[ranks]);
  const usual = usualBytes(graph);
  for (let edge = 0; edge < targets.length; edge++)
    weights[blockOf[edge]] = Math.max(weights[blockOf[edge]], usual > 0 ? graph.bytes[edge] / usual : 1);
  return {
    ranks,
    graph,
    isGather,
    blockOf,
    blockStart,
    slotStart: incoming.start,
    wanted: lookUp(blockOf, incoming.members),
    weights,
  };
}

export function usualBytes({ bytes }: NeighbourGraph): number {
  return sum(bytes) / Math.max(1, bytes.length);
}

/**
 * Whether the regular forms must have one size of block in all ranks, so that each knows it from its own arguments. MPI
 * asks only that the two ends of an edge agree, which leaves two sizes on a chessboard, and any size to a lone rank.
 */
export function hasOneSize({ ranks, sources, targets }: NeighbourGraph): boolean {
  const parent = range(2 * ranks);
  const rootOf = (side: number): number => {
    let at = side;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  };
  const hasEdge = new Uint8Array(ranks);
  for (let edge = 0; edge < targets.length; edge++) {
    parent[rootOf(sources[edge])] = rootOf(ranks + targets[edge]);
    hasEdge[sources[edge]] = 1;
    hasEdge[targets[edge]] = 1;
  }
  return !hasEdge.includes(0) && sources.every((source) => rootOf(source) === rootOf(sources[0]));
}
