import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import { refuseMalformed } from '../slurm/command-line.js';
import { checkSize, readStepRequest, type StepRequest } from '../slurm/step-request.js';
import { warning } from '../support/warnings.js';
import type { RunRequest, Workspace } from './request.js';
import { checkAgainstPlan } from './stored-plan.js';

const UNDERSTOOD = ['nodes', 'ntasks', 'ntasks-per-node', 'tasks-per-node', 'nodelist', 'nodefile', 'quiet'];

/** The size of a job for a launcher that is not srun, with a line about the Slurm options that it cannot honour. */
export function readSize(
  { line: { options }, storedPlan }: RunRequest,
  { notices }: Workspace,
  launcher: string,
  alsoUnderstood: string[] = [],
): StepRequest {
  refuseMalformed(options);
  const ignored = options.filter(({ name }) => ![...UNDERSTOOD, ...alsoUnderstood].includes(name));
  if (ignored.length > 0)
    notices.warn(warning('options-ignored', { launcher, options: ignored.map(({ name }) => `--${name}`).join(', ') }));
  const size = checkSize(readStepRequest(options));
  if (storedPlan) checkAgainstPlan(storedPlan, size);
  return size;
}

/** The shape of a job whose nodes no resource manager has granted. With no sign of several nodes, it has one. */
export function shapeOfSize({ storedPlan }: RunRequest, { hosts, nodes, ranks, ranksPerNode }: StepRequest): JobShape {
  if (storedPlan) return shapeOfSlots(storedPlan.nodes);
  return { hosts, ranks, ranksPerNode, nodes: nodes?.min ?? (hosts || ranksPerNode ? undefined : 1) };
}
