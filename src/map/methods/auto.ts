import { bestPlacement } from '../metrics.js';
import type { MappingProblem, Placement } from '../problem.js';
import { block, bySwitch } from './in-order.js';
import { ptram } from './ptram.js';

export function auto(problem: MappingProblem): Placement {
  const { targets, everyPair } = problem.traffic;
  if (targets.length === 0 && everyPair === 0) return bySwitch(problem);
  return bestPlacement(problem, [block(problem), bySwitch(problem), ptram(problem)]);
}
