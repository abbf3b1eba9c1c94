import type { Reading } from './framework.js';
import { nodesIn, SLURMS_RANK } from './options.js';

interface Line {
  /** The launcher and its option for the node's rank. */
  name: string;
  option: string;
  rank?: string;
  nodes?: string;
}

/** A launcher that takes its node's rank from its line alone follows a plan if that rank is Slurm's. */
export function rankedBySlurm(line?: Line, otherObstacle?: string): Omit<Reading, 'workers'> {
  const isSlurms = line === undefined || SLURMS_RANK.test(line.rank ?? '');
  const obstacle = isSlurms ? otherObstacle : `${line.name} is not given ${line.option} $SLURM_NODEID inside the task`;
  const nodes = (line?.nodes && nodesIn(line.nodes)) || undefined;
  return { obstacle, nodes, isPerNode: true, hasOwnMaster: true, variables: {} };
}
