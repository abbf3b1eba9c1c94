import type { Graph } from '../graph.js';
import { findGridInAnyOrder } from './any-order.js';
import type { Grid } from './grid.js';
import { findRowMajorGrid } from './row-major.js';

export function findGrid(graph: Graph): Grid | undefined {
  return graph.start[graph.size] === 0 ? undefined : (findRowMajorGrid(graph) ?? findGridInAnyOrder(graph));
}
