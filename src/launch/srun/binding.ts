import type { BindingOptions } from '../../bind/binding.js';
import type { NodeSlots } from '../../plan/plan.js';
import type { Allocation } from '../../slurm/allocation.js';
import { gpusPerTaskOf, readBindingOptions } from '../../slurm/binding-request.js';
import { hasOption, lastValue } from '../../slurm/command-line.js';
import { leavesCpus } from '../../slurm/step-layout.js';
import { readStepRequest } from '../../slurm/step-request.js';
import type { StepFacts, StepNode } from '../../slurm/step-size.js';
import { sum } from '../../support/arrays.js';
import type { Notices } from '../../support/notices.js';
import type { RunRequest } from '../request.js';
import type { StepLayout } from './step.js';

/** How a step's ranks are to be bound, and what that asks of the srun line. */
export interface StepBinding extends Pick<StepLayout, 'gpusPerNode'> {
  binding: BindingOptions;
  /** How many of the job's GPUs the step holds on each node. */
  gpuCounts: number[];
}

export function bindingOfStep(
  { env, binder }: RunRequest,
  notices: Notices,
  facts: StepFacts,
  slots: NodeSlots[],
  allocation: Allocation,
): StepBinding {
  const { options } = facts;
  const nodeOf = new Map(facts.nodes.map((node) => [node.host, node]));
  const nodes = slots.flatMap(({ host }) => nodeOf.get(host) ?? []);
  const { leave = [], ...asked } = readBindingOptions(options, {
    SLURM_CPU_BIND: env.SLURM_CPU_BIND,
    SLURM_CPU_BIND_TYPE: env.SLURM_CPU_BIND_TYPE,
    SLURM_MEM_BIND: env.SLURM_MEM_BIND,
  });
  const left = new Set(leave);
  if (binder !== 'none' && !left.has('cpus') && leavesCpus(facts, nodes, slots)) {
    notices.inform("this step takes only part of the job's CPUs, and Slurm chooses which; CPUs are not bound");
    left.add('cpus');
  }
  const perTask = gpusPerTaskOf(options, {});
  const gpuCounts = nodes.map(({ gpus }, node) =>
    Math.min(
      gpus,
      lastValue(options, 'gres')?.toLowerCase() === 'none'
        ? 0
        : (asked.gpusPerNode ?? (perTask ? (asked.gpusPerTask ?? 1) * slots[node].ranks : gpus)),
    ),
  );
  // Slurm chooses on which nodes to find a total that is less than the job's.
  const total = Number(lastValue(options, 'gpus')?.replace(/.*:/, '') ?? sum(gpuCounts));
  // And where nodes have different numbers, no one share would give each task what it sees under srun.
  if (total !== sum(gpuCounts) || (!perTask && new Set(gpuCounts).size > 1)) left.add('gpus');
  const cpusPerTask = readStepRequest(options).cpusPerTask ?? jobsCpusPerTask(allocation, nodes, slots);
  const binding = { ...asked, gpusPerNode: undefined, binder, cpusPerTask, leave: [...left] };
  const isTied = hasOption(options, 'ntasks-per-gpu', 'ntasks-per-tres');
  if (binder === 'none' || left.has('gpus') || !(perTask || isTied)) return { binding, gpuCounts };
  if (perTask && !isTied && canWiden(facts, slots))
    return { binding, gpuCounts, gpusPerNode: perTask.replace(/\d+$/, (count) => `${Number(count) * slots[0].ranks}`) };
  // The user's option stays, and Slurm hands the GPUs out in rank order.
  return { binding: { ...binding, binder: 'rank-order' }, gpuCounts };
}

/** Before 23.11 a step does not inherit its job's `--cpus-per-task`, but the ranks were still meant to have so many. */
function jobsCpusPerTask({ cpusPerTask }: Allocation, nodes: StepNode[], slots: NodeSlots[]): number | undefined {
  return cpusPerTask && nodes.every(({ cpus }, node) => slots[node].ranks * cpusPerTask === cpus)
    ? cpusPerTask
    : undefined;
}

/** One count must suit all nodes, and srun takes no second way of asking for GPUs beside it. */
function canWiden({ options }: StepFacts, slots: NodeSlots[]): boolean {
  const typed = options.filter(({ variable }) => variable === undefined);
  const tres = lastValue(options, 'tres-per-task') ?? '';
  return (
    slots.every(({ ranks }) => ranks === slots[0].ranks) &&
    !hasOption(options, 'gres', 'gpus', 'gpus-per-node', 'gpus-per-socket', 'gres-flags') &&
    !hasOption(typed, 'tres-per-task') &&
    tres
      .split(',')
      .filter((entry) => /^gres/.test(entry))
      .every((entry, index) => index === 0 && /^gres[/:]gpu\b/.test(entry)) &&
    !lastValue(options, 'gpus-per-task')?.includes(',')
  );
}
