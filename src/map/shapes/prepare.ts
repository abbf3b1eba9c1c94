import type { Placement } from '../problem.js';
import type { ShapedJob } from './shaped-job.js';
import { shortenRoutes } from './shorten-routes.js';
import { swapSwitches } from './swap-switches.js';

const PREPARATIONS = { torus: shortenRoutes, dragonfly: swapSwitches };

/** Makes the large moves that the network's shape calls for, before a start is annealed. A tree needs none. */
export function prepareForShape(
  job: ShapedJob,
  start: Placement,
  { work, seed }: { work: number; seed: number },
): Placement {
  const { shape } = job.network;
  return shape ? PREPARATIONS[shape.kind](job, start, work, seed) : start;
}
