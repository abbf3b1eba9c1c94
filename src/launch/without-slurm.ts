import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import { readStepRequest, type StepRequest } from '../slurm/step-request.js';
import { warning } from '../support/warnings.js';
import { checkAgainstPlan } from './applied-plan.js';
import type { Job } from './job.js';

const UNDERSTOOD = ['nodes', 'ntasks', 'ntasks-per-node', 'tasks-per-node', 'nodelist', 'nodefile', 'quiet'];

/** The size of a job for a launcher that is not srun, with a line about the Slurm options that it cannot honour. */
export function readRequest(job: Job, launcher: string, alsoUnderstood: string[] = []): StepRequest {
  const ignored = job.line.options.filter(({ name }) => ![...UNDERSTOOD, ...alsoUnderstood].includes(name));
  if (ignored.length > 0) {
    job.notices.warn(
      warning('options-ignored', { launcher, options: ignored.map(({ name }) => `--${name}`).join(', ') }),
    );
  }
  const request = readStepRequest(job.line.options);
  if (job.storedPlan) checkAgainstPlan(job.storedPlan, request);
  return request;
}

/** The shape of a job whose nodes no resource manager has granted. With no sign of several nodes, it has one. */
export function shapeOfRequest({ storedPlan }: Job, { hosts, nodes, ranks, ranksPerNode }: StepRequest): JobShape {
  if (storedPlan) return shapeOfSlots(storedPlan.nodes);
  return { hosts, ranks, ranksPerNode, nodes: nodes?.min ?? (hosts || ranksPerNode ? undefined : 1) };
}
