import type { Network } from '../../fabric/network.js';
import { minimumBy, range } from '../../support/arrays.js';
import type { Progress } from '../../support/progress.js';
import { anchor } from '../anchor.js';
import { anneal } from '../anneal/anneal.js';
import type { ExchangeGraph } from '../graph.js';
import type { Grid } from '../grid/grid.js';
import { centresOf, placeTiles } from '../grid/place-tiles.js';
import { linkLoads, metricsOf } from '../metrics.js';
import { type PartTree, partition } from '../partition/partition.js';
import type { Placement } from '../problem.js';
import { prepareForShape } from '../shapes/prepare.js';

/** What all attempts share. It is plain data, so that it can go to another thread. */
export interface Search {
  graph: ExchangeGraph;
  everyPair: number;
  network: Network;
  capacity: Int32Array;
  tree: PartTree;
  grid?: Grid;
}

/** One start and its refinement. The result depends on nothing else, so attempts may run anywhere and in any order. */
export interface Attempt {
  /** Groups of ranks that each fit the node of their number. Without them, the graph is partitioned. */
  tileOf?: Int32Array;
  /** A whole placement to start from, in place of either. */
  from?: Placement;
  tries: number;
  quick?: boolean;
  work: number;
  rankShare: number;
  seed: number;
}

export function makeAttempt(search: Search, attempt: Attempt, progress?: Progress): Placement {
  const { graph, everyPair, network, capacity } = search;
  const traffic = { ranks: graph.size, start: graph.start, targets: graph.neighbours, bytes: graph.sent, everyPair };
  const starts = startsOf(search, attempt, progress)
    .map((free) => anchor(free, search.tree, capacity))
    .map((start) => prepareForShape(search, start, attempt))
    .map((start) => ({
      start,
      load: linkLoads({ traffic, network, capacity }, start),
    }));
  // Annealing soon mends a start's busiest link, but hardly its hop-bytes.
  const { start, load } = minimumBy(starts, (candidate) => metricsOf(network, candidate.load).hopBytes);
  return anneal({ ...search, ...attempt, report: (done) => progress?.('refining', done) }, start, load);
}

function startsOf(search: Search, { from, tileOf, tries, quick, seed }: Attempt, progress?: Progress): Placement[] {
  const { graph, capacity, tree, grid } = search;
  if (from) return [from];
  if (tileOf) return [placeTiles(search, tileOf, { tries, seed, tree }), tileOf];
  const axes = grid && centresOf(grid, range(graph.size), new Int32Array(graph.size).fill(1));
  return [
    partition(graph, capacity, { tries, quick, seed, tree, axes, report: (done) => progress?.('partitioning', done) }),
  ];
}
