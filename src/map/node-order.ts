import { lookUp } from '../support/arrays.js';
import { contract, exchangeGraphOf } from './graph.js';
import { block, bySwitch } from './methods/in-order.js';
import { placeGreedily } from './methods/ptram.js';
import { relieveBusiestLink } from './methods/ptram-refine.js';
import { bestPlacement } from './metrics.js';
import type { MappingProblem, Placement } from './problem.js';

/** Keeps consecutive ranks together as Slurm would, and chooses only the node of each block. */
export function orderNodes(problem: MappingProblem): Placement {
  const blockOf = block(problem);
  if (problem.traffic.targets.length === 0) return bySwitch(problem);
  const blocks = contract(exchangeGraphOf(problem.traffic), blockOf, problem.capacity.length);
  const { nodeOf, load } = placeGreedily(problem, blocks);
  relieveBusiestLink(problem, blocks, nodeOf, load);
  return bestPlacement(problem, [blockOf, bySwitch(problem), lookUp(nodeOf, blockOf)]);
}
