// Finds out, by asking Slurm and starting no step, which nodes srun would take and what the step would hold of them.
import { shapeOfSlots } from '../../plan/job-shape.js';
import type { NodeSlots } from '../../plan/plan.js';
import { type Allocation, allocationIn, jobIdIn } from '../../slurm/allocation.js';
import { checkFit } from '../../slurm/allocation-share.js';
import { gpusPerTaskOf, readBindingOptions } from '../../slurm/binding-request.js';
import { hasOption, type SlurmOption } from '../../slurm/command-line.js';
import { type JobDetails, queryJobDetails, queryNodeTraits } from '../../slurm/job-details.js';
import { CONTROLLER_IS_SILENT, controller, queryConfig } from '../../slurm/queries.js';
import { queryRankOrder } from '../../slurm/rank-order.js';
import { readStepRequest } from '../../slurm/step-request.js';
import { type StepFacts, sizeStep } from '../../slurm/step-size.js';
import { warning } from '../../support/warnings.js';
import type { NodeFacts } from '../facts.js';
import type { HeldNodes } from '../launcher.js';
import type { Workspace } from '../request.js';
import { bindingOfStep } from './binding.js';
import { asGpusAllow } from './gpus.js';
import { surveyByKind } from './kinds.js';
import { takeNodes } from './nodes.js';
import type { Step, StepLayout } from './step.js';

interface Asked {
  options: SlurmOption[];
  release: number;
  jobId?: string;
  held?: HeldNodes;
}

export async function probeStep(
  step: Step,
  workspace: Workspace,
  asked: Asked,
): Promise<{ facts: NodeFacts; layout?: StepLayout }> {
  const { request, helper } = step;
  const { options, release, held } = asked;
  const unsure = (reason: string): NodeFacts => ({ obstacle: warning('layout-unknown', { reason }) });
  const jobId = held?.allocation.jobId ?? asked.jobId ?? '';
  const isPreview = held !== undefined && request.mode === 'dry-run';
  const details = isPreview ? undefined : await queryJobDetails(jobId);
  if (!details && !isPreview)
    return { facts: unsure(controller.isSilent ? CONTROLLER_IS_SILENT : `Slurm knows of no running job ${jobId}`) };
  const allocation = held?.allocation ?? allocationOf(jobId, request.env, details);
  const partition = details?.partition;
  const [traits, knownOrder, setting] = await Promise.all([
    details && queryNodeTraits(allocation.hosts),
    queryRankOrder(allocation.hosts, partition),
    queryConfig(),
  ]);
  // Away from any cluster, a preview's nodes are an example, and so is their order.
  const order = isPreview && setting === undefined ? allocation.hosts : knownOrder;
  if (order === undefined) return { facts: unsure("srun's order of ranks on this topology is not known") };
  const cpusOn = new Map(allocation.hosts.map((host, node) => [host, allocation.cpus[node]]));
  const facts: StepFacts = {
    options,
    release,
    isOwnJob: held !== undefined,
    selectParameters: setting?.('SelectTypeParameters') ?? '',
    jobRanks: allocation.ranks,
    nodes: order.map((host) => ({
      host,
      cpus: cpusOn.get(host) ?? 0,
      // A job that is only previewed has as many as it asks for.
      gpus: details?.nodes.get(host)?.gpus.length ?? Number.POSITIVE_INFINITY,
      threadsPerCore: traits?.get(host)?.threadsPerCore ?? 1,
    })),
  };
  const layout: StepLayout = { facts, group: details?.group };
  let slots: NodeSlots[];
  if (request.storedPlan) {
    slots = request.storedPlan.nodes;
    checkFit(slots, readStepRequest(request.line.options), allocation);
  } else {
    const size = sizeStep(facts);
    if (size.value === undefined) return { facts: unsure(size.reason), layout };
    const taken = await takeNodes(request, workspace, jobId, facts, size.value);
    if (taken.value === undefined)
      return { facts: { ...unsure(taken.reason), ranks: size.value.ranks, partition }, layout };
    slots = taken.value.slots;
    Object.assign(layout, { size: size.value, release: taken.value.release });
  }
  const shape = { ...shapeOfSlots(slots), isInSlurmOrder: true };
  if (!details || !traits) {
    const binding = { ...readBindingOptions(options, request.env, slots.length), binder: request.binder };
    return { facts: { shape, binding }, layout };
  }
  const { binding, gpusPerNode, gpuCounts } = asGpusAllow(
    request,
    bindingOfStep(request, workspace.notices, facts, slots, allocation),
  );
  const narrowsGpus =
    gpusPerTaskOf(options, {}) !== undefined || hasOption(options, 'ntasks-per-gpu', 'ntasks-per-tres');
  const nodes = slots.flatMap(({ host }, node) => {
    const share = details.nodes.get(host);
    const own = traits.get(host);
    const grant = {
      cpuCount: cpusOn.get(host),
      nodeCpuCount: own?.cpus,
      cpuIds: share?.cpuIds,
      gpus: share?.gpus.slice(0, gpuCounts[node]) ?? [],
    };
    return { host, grant, description: own?.description ?? host };
  });
  const { records, ...surveyed } = helper
    ? await surveyByKind(step, workspace, { helper, jobId, nodes })
    : { records: undefined };
  return {
    facts: { shape, binding, partition, narrowsGpus, ...surveyed },
    layout: { ...layout, gpusPerNode, kindRecords: records },
  };
}

/** A job's variables count the CPUs that its steps may use, which can be fewer than those that it holds. */
function allocationOf(jobId: string, env: NodeJS.ProcessEnv, details?: JobDetails): Allocation {
  const shares = [...(details?.nodes ?? [])];
  const exported = jobId === jobIdIn(env) ? allocationIn(env) : undefined;
  // After a job has shrunk, its variables still name the nodes that it had.
  if (exported?.hosts.length === shares.length && exported.hosts.every((host) => details?.nodes.has(host)))
    return exported;
  return {
    jobId,
    hosts: shares.map(([host]) => host),
    cpus: shares.map(([, { cpuIds }]) => cpuIds.length),
    overcommit: false,
  };
}
