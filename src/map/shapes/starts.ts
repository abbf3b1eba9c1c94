import { compareMetrics, type Metrics, measure } from '../metrics.js';
import type { MappingProblem, Placement } from '../problem.js';
import type { Search } from '../search/attempt.js';
import type { Choice } from '../search/choice.js';
import { embedGrid } from './embed-grid.js';

/** The starts for a tree, with those that the network's shape suggests. */
export function adaptToShape(problem: MappingProblem, search: Search, choice: Choice, tilings: Int32Array[]): Choice {
  const { shape } = search.network;
  const { grid, starts, plain = [] } = choice;
  if (shape?.kind !== 'torus' || !grid) return choice;
  const embeddings = embedGrid(search, shape, grid, tilings)
    .map((embedding) => ({ ...embedding, metrics: measure(problem, embedding.placement) }))
    .sort((a, b) => compareMetrics(a.metrics, b.metrics));
  // Annealing soon mends a busiest link, so the shortest routes are worth a turn too.
  const shortest = embeddings.toSorted((a, b) => a.metrics.hopBytes - b.metrics.hopBytes);
  const turns = [...new Set(embeddings.flatMap((embedding, index) => [embedding, shortest[index]]))];
  const plainTiles = embeddings.find(({ isPlain }) => isPlain)?.placement;
  return {
    grid,
    starts: starts.map((start, index) =>
      index % 4 === 3 ? start : { ...start, from: turns[index % turns.length].placement },
    ),
    plain: [...plain, ...(plainTiles ? [plainTiles] : []), embeddings[0].placement],
    plainTiles,
  };
}

/** The candidates that are no worse than `tiles` on any metric, or all if none of those keeps up with Slurm's layout, the first. */
export function noWorseThan(
  problem: MappingProblem,
  tiles: Placement | undefined,
  candidates: Placement[],
): Placement[] {
  if (tiles === undefined) return candidates;
  const isWithin = (value: number, limit: number): boolean => value <= limit * (1 + 1e-9);
  const limits = Object.entries(measure(problem, tiles)) as [keyof Metrics, number][];
  const scored = candidates.map((placement) => ({ placement, metrics: measure(problem, placement) }));
  const kept = scored.filter(
    ({ metrics }) =>
      isWithin(metrics.busiestLink, scored[0].metrics.busiestLink) &&
      limits.every(([name, limit]) => isWithin(metrics[name], limit)),
  );
  return kept.length > 0 ? kept.map(({ placement }) => placement) : candidates;
}
