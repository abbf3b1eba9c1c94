import type { Graph } from '../graph.js';
import type { Effort } from '../problem.js';

/** How much work each effort buys. None of it depends on the machine. */
export interface Budget {
  /** Starts on a grid, and on other graphs. */
  attempts: number;
  partitions: number;
  /** Once this many attempts have reached the bound, no more are made. */
  enough: number;
  /** Tilings of each kind that are weighed on the real graph. */
  tilings: number;
  /** Tries at each bisection of the ranks, and of the far fewer tiles. */
  tries: number;
  tileTries: number;
  /** Annealing for each attempt, in edges and links visited. */
  work: number;
  /** How many of the best results are annealed again, and the work for each. */
  finalists: number;
  finalWork: number;
  /** For traffic in phases: how many candidates are annealed again, and the work for each. */
  phaseStarts: number;
  phaseWork: number;
  /** Whether a grid is small enough to be partitioned as well as tiled. */
  partitionsGrids: boolean;
}

/** For a job of this many ranks the table holds as it stands. */
const TYPICAL_RANKS = 4096;

const BUDGETS = {
  low: { attempts: 1, enough: 1, tilings: 2, tileTries: 1, phaseStarts: 1, partitionEdges: 0, work: 2e6 },
  normal: { attempts: 2, enough: 1, tilings: 3, tileTries: 2, phaseStarts: 3, partitionEdges: 2e5, work: 7e6 },
  high: { attempts: 8, enough: 4, tilings: 6, tileTries: 6, phaseStarts: 6, partitionEdges: 1e6, work: 4.5e7 },
} satisfies Record<Effort, unknown>;

/** Long annealing of one partition gains more than a second partition, unless the graph has fewer edges than this. */
const CHEAP_TO_PARTITION = 1e4;

const FINALS = {
  low: { partitions: 1, finalists: 0, finalWork: 0 },
  normal: { partitions: 1, finalists: 1, finalWork: 2e7 },
  high: { partitions: 4, finalists: 2, finalWork: 1.2e8 },
} satisfies Record<Effort, unknown>;

export function budgetFor(effort: Effort, graph: Graph): Budget {
  const { partitionEdges, work, ...counts } = BUDGETS[effort];
  const edges = graph.start[graph.size];
  const scale = graph.size / TYPICAL_RANKS;
  const { partitions, finalists, finalWork } = FINALS[effort];
  const root = Math.sqrt(Math.sqrt(scale));
  return {
    ...counts,
    partitions: edges < CHEAP_TO_PARTITION ? counts.attempts : partitions,
    finalists,
    // A small job can afford some milliseconds, and with less its switch links are a matter of luck.
    finalWork: finalWork * Math.max(0.05, Math.min(scale, Math.sqrt(root))),
    tries: Math.max(1, Math.min(counts.tileTries, Math.floor((2 * partitionEdges) / edges))),
    // A job ten times as large does not get ten times the annealing, and a tiny one still gets enough to be thorough.
    work: work * Math.max(0.01, Math.sqrt(scale) * Math.min(1, root)),
    phaseStarts: Math.max(1, Math.min(counts.phaseStarts, Math.floor((10 * partitionEdges) / edges))),
    // Phases make a rougher landscape, and a small job can afford to cross it.
    phaseWork: work * Math.max(0.2, Math.sqrt(scale)),
    partitionsGrids: edges <= partitionEdges,
  };
}
