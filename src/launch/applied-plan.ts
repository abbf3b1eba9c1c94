import { InputError } from '../input/errors.js';
import { hostsOf, type Plan } from '../plan/plan.js';
import type { PlanRequest } from '../plan/planner.js';
import type { StepRequest } from '../slurm/step-request.js';
import type { Job } from './job.js';
import { isInBlocks } from './pmi-mapping.js';

export interface AppliedPlan {
  plan: Plan;
  apply: 'launcher' | 'nodes';
}

/** The best plan that the launcher can apply: the full one unless `obstacle` objects to it, else one in blocks. */
export async function choosePlan(
  job: Job,
  request: PlanRequest,
  obstacle: (hosts: string[]) => string | undefined,
): Promise<AppliedPlan> {
  const storedPlan = job.storedPlan && (await job.rebind(job.storedPlan, request));
  if (job.apply !== 'nodes') {
    const plan = storedPlan ?? (await job.plan({ ...request, tolerateGaps: true }));
    const cause = obstacle(hostsOf(plan));
    if (cause === undefined) return { plan, apply: 'launcher' };
    job.notices.degrade(cause, 'ranks stay in blocks, and only the order of the nodes is planned');
  }
  if (storedPlan && isInBlocks(hostsOf(storedPlan))) return { plan: storedPlan, apply: 'nodes' };
  return { plan: await job.plan({ ...request, tolerateGaps: true, keepBlocks: true }), apply: 'nodes' };
}

/** A stored plan fixes the job, so options that say otherwise are a mistake. */
export function checkAgainstPlan({ ranks, nodes }: Plan, request: StepRequest): void {
  const hosts = new Set(nodes.map(({ host }) => host));
  const conflicts = {
    '--ntasks': (request.ranks ?? ranks.length) !== ranks.length,
    '--nodes': request.nodes !== undefined && (hosts.size < request.nodes.min || hosts.size > request.nodes.max),
    '--ntasks-per-node': nodes.some((node) => node.ranks > (request.ranksPerNode ?? node.ranks)),
    '--nodelist': request.hosts?.some((host) => !hosts.has(host)),
    '--exclude': request.excluded.some((host) => hosts.has(host)),
  };
  const [option] = Object.entries(conflicts).find(([, conflict]) => conflict) ?? [];
  if (option === undefined) return;
  throw new InputError(
    `${option} does not agree with the plan, which has ${ranks.length} ranks on ${hosts.size} nodes`,
    {
      hint: 'Leave the option out, or make a new plan.',
    },
  );
}
