import type { Plan } from '../plan/plan.js';
import type { StepRequest } from '../slurm/step-request.js';
import { InputError } from '../support/errors.js';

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
