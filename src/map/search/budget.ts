import type { Graph } from '../graph.js';
import type { Effort } from '../problem.js';

/** How much work each effort buys. None of it depends on the machine. */
export interface Budget {
  attempts: number;
  /** Tilings of each kind that are weighed on the real graph. */
  tilings: number;
  /** Tries at each bisection of the ranks, and of the far fewer tiles. */
  tries: number;
  tileTries: number;
  /** Annealing for each attempt, in edges and links visited. */
  work: number;
  /** For traffic in phases: how many candidates are annealed again, and the work for each. */
  phaseStarts: number;
  phaseWork: number;
  /** Whether a grid is small enough to be partitioned as well as tiled. */
  partitionsGrids: boolean;
}

/** For a job of this many ranks the table holds as it stands. */
const TYPICAL_RANKS = 4096;

const BUDGETS = {
  low: { attempts: 1, tilings: 2, tileTries: 1, phaseStarts: 1, partitionEdges: 0, work: 2e6 },
  normal: { attempts: 2, tilings: 3, tileTries: 2, phaseStarts: 3, partitionEdges: 2e5, work: 7e6 },
  high: { attempts: 8, tilings: 6, tileTries: 6, phaseStarts: 6, partitionEdges: 1e6, work: 4.5e7 },
} satisfies Record<Effort, unknown>;

export function budgetFor(effort: Effort, graph: Graph): Budget {
  const { partitionEdges, work, ...counts } = BUDGETS[effort];
  const edges = graph.start[graph.size];
  const scale = graph.size / TYPICAL_RANKS;
  return {
    ...counts,
    tries: Math.max(1, Math.min(counts.tileTries, Math.floor((2 * partitionEdges) / edges))),
    // A job ten times as large does not get ten times the annealing, and a tiny one still gets enough to be thorough.
    work: work * Math.max(0.01, Math.sqrt(scale) * Math.min(1, Math.sqrt(Math.sqrt(scale)))),
    phaseStarts: Math.max(1, Math.min(counts.phaseStarts, Math.floor((10 * partitionEdges) / edges))),
    // Phases make a rougher landscape, and a small job can afford to cross it.
    phaseWork: work * Math.max(0.2, Math.sqrt(scale)),
    partitionsGrids: edges <= partitionEdges,
  };
}
