import { basename } from 'node:path';
import { compressHostlist } from '../input/hostlist.js';
import { type Allocation, allocationIn, jobIdIn } from '../slurm/allocation.js';
import { hasOption, lastValue, wordsOf } from '../slurm/command-line.js';
import { withAllocation } from '../slurm/hold-allocation.js';
import { queryAllocation } from '../slurm/queries.js';
import { ranksBeforeAllocation, readStepRequest, type StepRequest, whyUnplaceable } from '../slurm/step-request.js';
import { largest, sum } from '../support/arrays.js';
import { InputError, SplaceError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import { Interruption } from '../support/interruption.js';
import { splaceCommand } from '../support/package-path.js';
import { warning } from '../support/warnings.js';
import { checkAgainstPlan } from './applied-plan.js';
import { carryOut } from './carry-out.js';
import type { Built, Job } from './job.js';
import { isSurelyMissing, missingProgram, usesContainer } from './mpi-library.js';
import { pinFor } from './pinning.js';
import { buildRankHelper } from './rank-helper.js';
import { plainStep, unplacedStep } from './srun-command.js';
import { choosePmi } from './srun-pmi.js';
import { runStep } from './srun-step.js';
import type { Step } from './step.js';

/** Stands where srun stood: starts a step in the current allocation, or makes an allocation for it. */
export async function launchWithSrun(job: Job): Promise<number> {
  const { line, env, notices } = job;
  if (!findProgram('srun', env))
    throw new SplaceError('srun is not on PATH', { hint: 'Try --launcher mpiexec or local.' });
  const unplaceable = whyUnplaceable(line, env);
  if (unplaceable) {
    notices.warn(warning('line-unplaceable', { reason: unplaceable }));
    const hasOneProgram =
      line.command.length > 0 && !line.command.includes(':') && !hasOption(line.options, 'multi-prog');
    if (hasOneProgram) return carryOut(job, await unplacedStep(job, line.options, await choosePmi(job)));
    if (job.runtime.record || job.runtime.reorder)
      notices.warn(
        warning('no-libsplace', {
          reason: 'libsplace serves only jobs of one program',
          wanted: 'recorded or reordered',
        }),
      );
    return carryOut(job, plainStep(job, line.options, []));
  }
  const request = readStepRequest(line.options);
  if (job.storedPlan) checkAgainstPlan(job.storedPlan, request);
  const allocation = await findAllocation(job);
  if (allocation === undefined) await checkBeforeAllocating(job, request);
  // With no nodes yet there is nothing to plan on, so the caller is told to hand the whole job over.
  if (allocation === undefined && job.handsBack) {
    const own = line.own.filter((word) => word !== '--emit-launch');
    const argv = [...splaceCommand(), 'run', '--fallback', ...own, ...wordsOf(line.options), '--', ...line.command];
    return carryOut(job, { processes: [{ argv, env: {} }] });
  }
  const [pmi, helper] = await Promise.all([choosePmi(job), findHelper(job)]);
  if (pmi.needsRelay && helper.path === undefined) {
    notices.warn(warning('no-helper-for-mpi', { reason: helper.problem }));
    return carryOut(job, await unplacedStep(job, line.options, pmi));
  }
  if (helper.path === undefined && job.binder !== 'none')
    notices.warn(warning('no-helper', { reason: helper.problem }));
  const step = { job, request, pmi, helper: helper.path };
  return allocation ? runStep({ ...step, options: line.options, allocation, env }) : allocateAndRun(step);
}

async function findAllocation({ line, env }: Job): Promise<Allocation | undefined> {
  const jobId = lastValue(line.options, 'jobid') ?? jobIdIn(env);
  if (jobId === undefined) return undefined;
  const allocation = (jobId === jobIdIn(env) ? allocationIn(env) : undefined) ?? (await queryAllocation(jobId));
  if (allocation === undefined) throw new InputError(`Slurm knows of no running job ${jobId}`);
  return allocation;
}

async function checkBeforeAllocating(job: Job, request: StepRequest): Promise<void> {
  await job.checkInputs(job.storedPlan ? undefined : ranksBeforeAllocation(request));
  if (!job.dryRun && isSurelyMissing(job)) throw missingProgram(job);
}

async function findHelper(job: Job): Promise<Built> {
  if (hasOption(job.line.options, 'bcast') || job.env.SLURM_BCAST)
    return { problem: '--bcast would send the rank helper in place of the program' };
  return usesContainer(job) ? { problem: 'the rank helper is not in the container' } : buildRankHelper(job);
}

async function allocateAndRun(step: Pick<Step, 'job' | 'request' | 'pmi' | 'helper'>): Promise<number> {
  const { job, request } = step;
  const { options, command } = job.line;
  // srun names a job after its program, and salloc would name it after our holder.
  const name = hasOption(options, 'job-name') ? [] : [`--job-name=${job.env.SLURM_JOB_NAME ?? basename(command[0])}`];
  // Quieted, salloc would not tell us the id of a job that waits.
  const sallocWords = [
    ...wordsOf(options.filter(({ scope, name }) => scope !== 'step' && name !== 'quiet')),
    ...name,
    ...wordsForPlan(job),
  ];
  const pin = await pinFor(job, request);
  const inside = {
    ...step,
    options: options.filter(({ scope }) => scope !== 'allocation'),
    allocate: ['salloc', ...sallocWords, ...(pin ? [pin.option] : [])],
    // The allocation settles which nodes, and the step takes all of them.
    request: { ...request, nodes: undefined, hosts: undefined, ranksFollowGpus: false },
  };
  if (job.dryRun)
    return runStep({
      ...inside,
      allocation: await previewAllocation(job, { ...request, hosts: pin?.hosts ?? request.hosts }),
      env: job.env,
    });
  const interruption = new Interruption();
  const asked = {
    words: sallocWords,
    env: job.env,
    pin,
    quiet: hasOption(options, 'quiet'),
    interrupted: interruption.signal,
  };
  return withAllocation(asked, (env) => {
    const allocation = allocationIn(env);
    if (allocation === undefined) throw new SplaceError('salloc did not say which nodes it granted');
    return runStep({
      ...inside,
      allocation,
      env,
      interrupted: interruption.signal,
      beforeLaunch: () => interruption.end(),
    });
  });
}

function wordsForPlan({ storedPlan }: Job): string[] {
  if (storedPlan === undefined) return [];
  const { nodes } = storedPlan;
  // Slurm would choose for itself which nodes get fewer, so all are asked to hold the most.
  const most = largest(nodes.map((node) => node.ranks));
  return [
    `--nodelist=${compressHostlist(nodes.map(({ host }) => host))}`,
    `--nodes=${nodes.length}`,
    `--ntasks=${most * nodes.length}`,
    `--ntasks-per-node=${most}`,
  ];
}

/** A dry run allocates nothing, so it shows the launch on nodes that the job could get. */
async function previewAllocation(job: Job, request: StepRequest): Promise<Allocation> {
  const { ranks, ranksPerNode } = request;
  const count = request.nodes?.min ?? request.hosts?.length ?? (ranks && ranksPerNode ? undefined : 1);
  const hosts = request.hosts && request.hosts.length >= (count ?? 0) ? request.hosts : undefined;
  const shape = { hosts, nodes: count, ranks: ranksBeforeAllocation(request), ranksPerNode };
  const { nodes } = job.storedPlan ?? (await job.plan({ ...shape, tolerateGaps: true, mapper: 'block' }));
  if (hosts === undefined && !job.storedPlan)
    job.notices.inform('nothing is allocated in a dry run, so the nodes are only an example');
  const tasksPerNode = nodes.map((node) => node.ranks);
  const cpus = tasksPerNode.map((tasks) => tasks * (request.cpusPerTask ?? 1));
  return {
    jobId: 'preview',
    hosts: nodes.map(({ host }) => host),
    cpus,
    tasksPerNode,
    ranks: sum(tasksPerNode),
    overcommit: false,
  };
}
