import type { BindingOptions } from '../bind/binding.js';
import { compressHostlist } from '../input/hostlist.js';
import type { NodeSlots } from '../plan/plan.js';
import { gpusPerTaskOf, readBindingOptions } from '../slurm/binding-request.js';
import { hasOption, wordsOf } from '../slurm/command-line.js';
import { queryCpuCounts, queryCpuIds } from '../slurm/queries.js';
import { cpusPerTaskOf } from '../slurm/step-layout.js';
import { sum } from '../support/arrays.js';
import type { Step } from './step.js';
import { type Reach, type Surveyed, surveyNodes } from './survey.js';

/** How a step's ranks are to be bound, and what that asks of the srun line. */
export interface StepBinding {
  options: BindingOptions;
  /** Stands in place of `--gpus-per-task`, which would hide from each rank every GPU but its own. */
  gpusPerNode?: string;
}

export function bindingOfStep(step: Step, slots: NodeSlots[]): StepBinding {
  const { job, options: given, request, allocation, env } = step;
  const asked = readBindingOptions(given, env, slots.length);
  const options = { ...asked, binder: job.binder, cpusPerTask: cpusPerTaskOf(request, allocation) };
  if (job.binder === 'none') return { options };
  if (!asked.leave?.includes('cpus') && sharesItsNodes(step, slots)) {
    job.notices.inform("this step takes only part of the job's CPUs, and Slurm chooses which; CPUs are not bound");
    options.leave = [...(asked.leave ?? []), 'cpus'];
  }
  const perTask = gpusPerTaskOf(given, env);
  const isTied = hasOption(given, 'ntasks-per-gpu', 'tres-per-task') || Boolean(env.SLURM_NTASKS_PER_GPU);
  if (asked.leave?.includes('gpus') || (!perTask && !isTied)) return { options };
  if (perTask && !isTied && slots.every(({ ranks }) => ranks === slots[0].ranks)) {
    return { options, gpusPerNode: perTask.replace(/\d+$/, (count) => `${Number(count) * slots[0].ranks}`) };
  }
  // No one count suits uneven nodes, so the user's option stays, and Slurm hands the GPUs out in rank order.
  return { options: { ...options, binder: 'rank-order' } };
}

/** What each node has and what Slurm granted of it, or why that is not known. */
export async function surveyStep(
  step: Step,
  helper: string,
  slots: NodeSlots[],
  binding: StepBinding,
): Promise<Surveyed> {
  const { job, allocation } = step;
  const { survey, problem } = await surveyNodes(
    job,
    helper,
    slots.map(({ host }) => host),
    reachOf(step, binding),
  );
  if (survey === undefined) return { problem };
  const cpuCounts = new Map(allocation.hosts.map((host, node) => [host, allocation.cpus[node]]));
  const reports = Object.entries(survey.nodes);
  for (const [host, { grant }] of reports) grant.cpuCount = cpuCounts.get(host);
  const unconfined = reports.filter(([, { grant }]) => (grant.cpus?.length ?? 0) > (grant.cpuCount ?? 0));
  if (unconfined.length > 0) {
    const [ids, counts] = await Promise.all([
      queryCpuIds(allocation.jobId),
      queryCpuCounts(unconfined.map(([host]) => host)),
    ]);
    for (const [host, { grant }] of unconfined)
      Object.assign(grant, { cpuIds: ids.get(host), nodeCpuCount: counts.get(host) });
  }
  return { survey };
}

/** With these options srun gives a step just the CPUs that it needs, and leaves the rest to the job's other steps. */
function sharesItsNodes({ options, request, allocation, allocate, env }: Step, slots: NodeSlots[]): boolean {
  if (allocate || hasOption(options, 'whole')) return false;
  const perTask = cpusPerTaskOf(request, allocation);
  if (perTask === undefined && !hasOption(options, 'exact', 'exclusive') && !env.SLURM_EXACT) return false;
  // A step of the job's own size is its only one, and so is a step beside which no second would fit.
  if (perTask === allocation.cpusPerTask && sum(slots.map(({ ranks }) => ranks)) === sum(allocation.tasksPerNode ?? []))
    return false;
  const cpusOn = new Map(allocation.hosts.map((host, node) => [host, allocation.cpus[node]]));
  return slots.some(({ host, ranks }) => 2 * ranks * (perTask ?? 1) <= (cpusOn.get(host) ?? 0));
}

function reachOf({ allocation, options, env }: Step, { gpusPerNode }: StepBinding): Reach {
  // What the job's steps inherit, such as output files, prologs and GPUs for each task, is not meant for this one.
  const bare = Object.entries(env).filter(
    ([name]) => !/^(SLURM|SRUN)_/.test(name) || /^SLURM_(CONF|WORKING_CLUSTER)/.test(name),
  );
  const gpus = gpusPerNode
    ? [`--gpus-per-node=${gpusPerNode}`]
    : wordsOf(options.filter(({ name }) => name === 'gres' || name === 'gpus-per-node'));
  const how = ['--job-name=splace-survey', '--overlap', '--whole', '--mpi=none', '--input=none', '--chdir=/'];
  return {
    nodeVariable: 'SLURMD_NODENAME',
    hostOf: (name) => name,
    grantsGpus: true,
    invoke: (hosts, command) => ({
      argv: [
        'srun',
        `--jobid=${allocation.jobId}`,
        `--nodelist=${compressHostlist(hosts)}`,
        `--nodes=${hosts.length}`,
        `--ntasks=${hosts.length}`,
        ...how,
        ...gpus,
        ...command,
      ],
      env: { ...Object.fromEntries(bare), ...NO_GPU_LISTS },
    }),
  };
}

/** A batch script has the lists of its own node, which must not pass for another node's. */
const NO_GPU_LISTS = {
  CUDA_VISIBLE_DEVICES: undefined,
  ROCR_VISIBLE_DEVICES: undefined,
  GPU_DEVICE_ORDINAL: undefined,
};
