import type { Grid } from '../grid/grid.js';
import type { Placement } from '../problem.js';
import type { Attempt } from './attempt.js';

export type Start = Omit<Attempt, 'work' | 'seed'>;

/** Where a search begins. */
export interface Choice {
  grid?: Grid;
  starts: Start[];
  /** Candidates that are not annealed. */
  plain?: Placement[];
  /** Tiles that lie on a torus as they do in their grid. The result is no worse than them on any metric. */
  plainTiles?: Placement;
}
