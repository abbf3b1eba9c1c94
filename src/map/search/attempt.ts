import type { Network } from '../../fabric/network.js';
import { minimumBy, range } from '../../support/arrays.js';
import type { Progress } from '../../support/progress.js';
import { anchor } from '../anchor.js';
import { anneal } from '../anneal/anneal.js';
import type { ExchangeGraph } from '../graph.js';
import type { Grid } from '../grid/grid.js';
import { centresOf, placeTiles } from '../grid/place-tiles.js';
import { isNear, linkLoads, type Metrics, measure, metricsOf } from '../metrics.js';
import { type PartTree, partition } from '../partition/partition.js';
import type { Placement } from '../problem.js';
import { prepareForShape } from '../shapes/prepare.js';
import { relieveSlowNodes } from '../slow-nodes.js';

const SLOW_NODES_SHARE = 0.4;

/** What all attempts share. It is plain data, so that it can go to another thread. */
export interface Search {
  graph: ExchangeGraph;
  everyPair: number;
  network: Network;
  capacity: Int32Array;
  tree: PartTree;
  grid?: Grid;
  /** No placement has a lower busiest link. */
  bound?: number;
}

/** One start and its refinement. The result depends on nothing else, so attempts may run anywhere and in any order. */
export interface Attempt {
  /** Groups of ranks that each fit the node of their number. Without them, the graph is partitioned. */
  tileOf?: Int32Array;
  /** A whole placement to start from, in place of either. */
  from?: Placement;
  /** The result of an earlier attempt, to be annealed further as it is. */
  resume?: Placement;
  tries: number;
  quick?: boolean;
  work: number;
  rankShare: number;
  seed: number;
}

export interface Batch {
  search: Search;
  attempts: Attempt[];
  /** Once this many have reached the bound, the rest are not made. */
  enough: number;
}

export interface Found {
  placement: Placement;
  metrics: Metrics;
}

export function makeBatch({ search, attempts, enough }: Batch, progress?: Progress): Found[] {
  const results: Found[] = [];
  for (const [index, attempt] of attempts.entries()) {
    results.push(makeAttempt(search, attempt, (stage, done) => progress?.(stage, (index + done) / attempts.length)));
    if (untilEnough(search, results, enough)) break;
  }
  return results;
}

/** The results up to the one with which `enough` have reached the bound, or nothing if fewer have. */
export function untilEnough({ bound = 0 }: Search, results: Found[], enough: number): Found[] | undefined {
  const last = results.filter(({ metrics }) => isNear(metrics.busiestLink, bound))[enough - 1];
  return last && results.slice(0, results.indexOf(last) + 1);
}

function makeAttempt(search: Search, attempt: Attempt, progress?: Progress): Found {
  const { graph, everyPair, network, capacity } = search;
  const traffic = { ranks: graph.size, start: graph.start, targets: graph.neighbours, bytes: graph.sent, everyPair };
  const job = { traffic, network, capacity };
  const starts = (attempt.resume ? [attempt.resume] : preparedStarts(search, attempt, progress)).map((start) => ({
    start,
    load: linkLoads(job, start),
  }));
  // Annealing soon mends a start's busiest link, but hardly its hop-bytes.
  const { start, load } = minimumBy(starts, (candidate) => metricsOf(network, candidate.load).hopBytes);
  const placement = anneal({ ...search, ...attempt, report: (done) => progress?.('refining', done) }, start, load);
  return { placement, metrics: measure(job, placement) };
}

function preparedStarts(search: Search, attempt: Attempt, progress?: Progress): Placement[] {
  return startsOf(search, attempt, progress)
    .map((free) => anchor(free, search.tree, search.capacity))
    .map((start) => prepareForShape(search, start, attempt))
    .map((start) => (attempt.rankShare > 0 ? relieveSlowNodes(search, start, SLOW_NODES_SHARE * attempt.work) : start));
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
