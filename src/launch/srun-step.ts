import { pmiMapping } from '../mpi/pmi-mapping.js';
import { shapeOfSlots } from '../plan/job-shape.js';
import type { NodeSlots } from '../plan/plan.js';
import { hasOption } from '../slurm/command-line.js';
import { type Claim, claimFreeNodes } from '../slurm/node-claims.js';
import { checkFit, layOutStep, type StepSize, sizeStep } from '../slurm/step-layout.js';
import { StorageError } from '../support/atomic-write.js';
import { SplaceError } from '../support/errors.js';
import { type Warning, warning } from '../support/warnings.js';
import { choosePlan, startingHosts } from './applied-plan.js';
import { carryOut } from './carry-out.js';
import type { Launch } from './job.js';
import { type RuntimeSource, runtimeFor } from './runtime/library.js';
import { preload } from './runtime/preload.js';
import { bindingOfStep, surveyStep } from './srun-binding.js';
import { PLAIN, placedStep, unplacedStep } from './srun-command.js';
import type { Step } from './step.js';

export async function runStep(step: Step): Promise<number> {
  const { job, request, allocation } = step;
  let claim: Claim | undefined;
  try {
    let launch: Launch;
    if (job.storedPlan) {
      checkFit(job.storedPlan.nodes, request, allocation);
      launch = await place(step, job.storedPlan.nodes);
    } else if (request.ranksFollowGpus && request.ranks === undefined) {
      launch = await unplaced(
        step,
        warning('layout-unknown', { reason: 'without -n, only Slurm knows how many ranks the GPUs give' }),
      );
    } else {
      const size = sizeStep(request, allocation);
      claim = await chooseNodes(step, size);
      if (claim) launch = await place(step, layOutStep(request, allocation, claim.hosts, size.ranks));
      else launch = await leaveNodesToSlurm(step, size);
    }
    await step.beforeLaunch?.();
    return await carryOut(job, { ...launch, allocate: step.allocate }, step.env);
  } finally {
    if (!job.handsBack) claim?.release();
  }
}

/** A step on part of the allocation must keep clear of the job's other steps, as srun would. */
async function chooseNodes(
  { job, allocation, options }: Step,
  { nodes, required, optional }: StepSize,
): Promise<Claim | undefined> {
  const wanted = nodes - required.length;
  if (wanted === 0 || wanted === optional.length || job.dryRun || hasOption(options, 'overlap')) {
    return { hosts: [...required, ...optional.slice(0, wanted)], release() {} };
  }
  if (nodes === 1) return undefined;
  try {
    const claim = await claimFreeNodes(
      allocation.jobId,
      optional,
      wanted,
      job.cache.open('steps'),
      job.handsBack ? process.ppid : process.pid,
    );
    return claim && { ...claim, hosts: [...required, ...claim.hosts] };
  } catch (error) {
    if (error instanceof SplaceError) return undefined;
    throw error;
  }
}

async function leaveNodesToSlurm(step: Step, { nodes, ranks }: StepSize): Promise<Launch> {
  await step.job.checkInputs(ranks);
  if (nodes > 1)
    return unplaced(
      step,
      warning('layout-unknown', { reason: `cannot set aside ${nodes} nodes that are free of other steps` }),
    );
  step.job.notices.inform(`one node leaves nothing to place; ${PLAIN}`);
  return unplacedStep(step.job, step.options, step.pmi);
}

async function place(step: Step, slots: NodeSlots[]): Promise<Launch> {
  try {
    return await planLaunch(step, slots);
  } catch (error) {
    if (error instanceof StorageError) return unplaced(step, warning('no-storage', { reason: error.message }));
    throw error;
  }
}

async function planLaunch(step: Step, slots: NodeSlots[]): Promise<Launch> {
  const { job, pmi } = step;
  const binding = bindingOfStep(step, slots);
  const { survey, problem } = step.helper && !job.dryRun ? await surveyStep(step, step.helper, slots, binding) : {};
  // An interrupt gives the nodes back, which is no fault of theirs to report.
  step.interrupted?.throwIfAborted();
  const helper = survey || job.dryRun ? step.helper : undefined;
  const runtime = runtimeFor(job, pmi.library, problem && 'the nodes cannot read libsplace');
  if (problem && pmi.needsRelay) return unplaced(step, warning('no-helper-for-mpi', { reason: problem }), runtime);
  if (problem && job.binder !== 'none') job.notices.warn(warning('no-helper', { reason: problem }));
  // PMI-1 clients can do without the mapping. Behind a wrapper, a user who asks for `launcher` is taken to know.
  const canDoWithout =
    pmi.library.protocol === 'pmi1' || (pmi.library.protocol === undefined && job.apply === 'launcher');
  const obstacle = (hosts: string[]): string | undefined =>
    pmi.needsRelay && !canDoWithout && pmiMapping(hosts) === undefined
      ? 'the node mapping is too long for PMI-2'
      : undefined;
  const applied = await choosePlan(
    job,
    { ...shapeOfSlots(slots), survey, binding: helper ? binding.options : { binder: 'none' } },
    obstacle,
    runtime,
  );
  const cause = obstacle(startingHosts(applied));
  if (cause) return unplaced(step, warning('mapping-too-long', { reason: cause }), runtime);
  return placedStep(step, applied, await preload(job, runtime, applied), helper, helper && binding.gpusPerNode);
}

function unplaced({ job, options, pmi }: Step, cause: Warning, runtime?: RuntimeSource): Promise<Launch> {
  job.notices.warn(cause);
  return unplacedStep(job, options, pmi, runtime);
}
