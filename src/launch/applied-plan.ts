import { ranksInBlocks } from '../libsplace/files/runtime-plan.js';
import { isInBlocks } from '../mpi/pmi-mapping.js';
import { resolveShape } from '../plan/job-shape.js';
import { hostsOf, type Plan } from '../plan/plan.js';
import type { PlanRequest } from '../plan/planner.js';
import type { StepRequest } from '../slurm/step-request.js';
import { sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { warning } from '../support/warnings.js';
import type { ApplyMode } from './choices.js';
import type { Job } from './job.js';
import { collectivesNamedBy } from './mpi-library.js';
import type { RuntimeSource } from './runtime/library.js';

export interface AppliedPlan {
  plan: Plan;
  apply: Exclude<ApplyMode, 'auto'>;
  /** Under `runtime`, the rank that libsplace gives to each process. */
  plays?: number[];
}

/** The best plan that can be applied. `obstacle` says why the launcher cannot start processes on these hosts. */
export async function choosePlan(
  job: Job,
  shape: PlanRequest,
  obstacle: (hosts: string[]) => string | undefined,
  runtime: RuntimeSource,
): Promise<AppliedPlan> {
  const { reorder, schedules } = job.runtime;
  const called = schedules.algorithms ? undefined : await collectivesNamedBy(job);
  const request = { ...shape, tolerateGaps: true, reorder, schedules: { ...schedules, called } };
  await job.runtime.learning?.settle(job, sum(resolveShape(shape).map(({ ranks }) => ranks)));
  const storedPlan = job.storedPlan && (await job.rebind(job.storedPlan, request));
  if (job.apply !== 'nodes') {
    const plan = storedPlan ?? (await job.plan(request));
    const cause = job.apply === 'runtime' ? undefined : obstacle(hostsOf(plan));
    if (job.apply !== 'runtime' && cause === undefined) return { plan, apply: 'launcher' };
    const library = job.apply === 'launcher' ? undefined : await runtime();
    // Rank 0's node comes first, so that rank 0 is still the process that the launcher gives stdin to.
    if (library?.path) return { plan, apply: 'runtime', plays: ranksInBlocks(plan, plan.ranks[0].host) };
    const problem = library?.path === undefined ? library?.problem : undefined;
    if (problem && obstacle(hostsOf(plan)) === undefined) {
      job.notices.warn(warning('cannot-renumber', { reason: problem }));
      return { plan, apply: 'launcher' };
    }
    job.notices.warn(warning('blocks-only', { reason: [problem, cause].filter(Boolean).join(', and ') }));
  }
  if (storedPlan && isInBlocks(hostsOf(storedPlan))) return { plan: storedPlan, apply: 'nodes' };
  return { plan: await job.plan({ ...request, keepBlocks: true }), apply: 'nodes' };
}

/** The host of each process, in the launcher's numbering. */
export function startingHosts({ plan, plays }: AppliedPlan): string[] {
  return plays ? plays.map((rank) => plan.ranks[rank].host) : hostsOf(plan);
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
