import { basename } from 'node:path';
import { SplaceError } from '../input/errors.js';
import { shapeOfSlots } from '../plan/job-shape.js';
import { hostsOf, type NodeSlots } from '../plan/plan.js';
import type { Allocation } from '../slurm/allocation.js';
import { hasOption, lastValue, type SlurmOption, wordsOf } from '../slurm/command-line.js';
import { type Claim, claimFreeNodes } from '../slurm/node-claims.js';
import { checkFit, cpusPerTaskOf, layOutStep, type StepSize, sizeStep } from '../slurm/step-layout.js';
import type { StepRequest } from '../slurm/step-request.js';
import { type AppliedPlan, choosePlan } from './applied-plan.js';
import { carryOut } from './foreground.js';
import { runsOn } from './helper-probe.js';
import { storeLines } from './hostfiles.js';
import type { Job, Launch } from './job.js';
import { pmiMapping } from './pmi-mapping.js';
import { helperWords } from './rank-helper.js';
import type { SrunPmi } from './srun-pmi.js';

export const PLAIN = 'the job runs as plain srun';

/** The hostfile now says what these said, and srun refuses them beside it. */
const REPLACED_OPTIONS = ['nodelist', 'nodefile', 'exclude', 'relative', 'distribution'];

/** One step of a job whose allocation exists. */
export interface Step {
  job: Job;
  request: StepRequest;
  /** The options that go to srun. */
  options: SlurmOption[];
  allocation: Allocation;
  env: NodeJS.ProcessEnv;
  pmi: SrunPmi;
  helper?: string;
  allocate?: string[];
  beforeLaunch?(): Promise<void>;
}

export async function runStep(step: Step): Promise<number> {
  const { job, request, allocation } = step;
  let claim: Claim | undefined;
  try {
    let launch: Launch;
    if (job.storedPlan) {
      checkFit(job.storedPlan.nodes, request, allocation);
      launch = await place(step, job.storedPlan.nodes);
    } else if (request.ranksFollowGpus && request.ranks === undefined) {
      launch = unplaced(step, 'without -n, only Slurm knows how many ranks the GPUs give');
    } else {
      const size = sizeStep(request, allocation);
      claim = await chooseNodes(step, size);
      if (claim) launch = await place(step, layOutStep(request, allocation, claim.hosts, size.ranks));
      else launch = await leaveNodesToSlurm(step, size);
    }
    await step.beforeLaunch?.();
    return await carryOut(job, { ...launch, allocate: step.allocate }, step.env);
  } finally {
    claim?.release();
  }
}

export function plainStep({ line: { command } }: Job, options: SlurmOption[], more: string[]): Launch {
  return { processes: [{ argv: ['srun', ...more, ...wordsOf(options), ...guarded(command)], env: {} }] };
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
    const claim = await claimFreeNodes(allocation.jobId, optional, wanted, job.cache.open('steps'));
    return claim && { ...claim, hosts: [...required, ...claim.hosts] };
  } catch (error) {
    if (error instanceof SplaceError) return undefined;
    throw error;
  }
}

async function leaveNodesToSlurm(step: Step, { nodes, ranks }: StepSize): Promise<Launch> {
  await step.job.checkInputs(ranks);
  if (nodes > 1) return unplaced(step, `cannot set aside ${nodes} nodes that are free of other steps`);
  step.job.notices.inform(`one node leaves nothing to place; ${PLAIN}`);
  return plainStep(step.job, step.options, step.pmi.words);
}

async function place(step: Step, slots: NodeSlots[]): Promise<Launch> {
  const { job, pmi } = step;
  // PMI-1 clients can do without the mapping. Behind a wrapper, a user who asks for `launcher` is taken to know.
  const canDoWithout =
    pmi.library.protocol === 'pmi1' || (pmi.library.protocol === undefined && job.apply === 'launcher');
  const obstacle = (hosts: string[]): string | undefined =>
    pmi.needsRelay && !canDoWithout && pmiMapping(hosts) === undefined
      ? 'the node mapping is too long for PMI-2'
      : undefined;
  const applied = await choosePlan(job, shapeOfSlots(slots), obstacle);
  const cause = obstacle(hostsOf(applied.plan));
  if (cause) return unplaced(step, `${cause} even in blocks`);
  const hosts = slots.map(({ host }) => host);
  const helperRuns = step.helper !== undefined && (job.dryRun || (await runsOn(step.helper, hosts, step)));
  if (pmi.needsRelay && !helperRuns)
    return unplaced(step, `the nodes cannot run ${step.helper}, so set SPLACE_CACHE_DIR to a shared folder`);
  return placedStep(step, applied, helperRuns ? step.helper : undefined);
}

function placedStep(
  { job, options, request, allocation, pmi, env }: Step,
  applied: AppliedPlan,
  helper?: string,
): Launch {
  const hosts = hostsOf(applied.plan);
  const { command } = job.line;
  // Only some versions of Slurm pass --cpus-per-task from a job to its steps, and it cannot stand beside --cpus-per-gpu.
  const cpusPerTask = hasOption(options, 'cpus-per-gpu', 'tres-per-task')
    ? undefined
    : cpusPerTaskOf(request, allocation);
  const settled = Object.entries({
    nodes: applied.plan.nodes.length,
    ntasks: hosts.length,
    'cpus-per-task': cpusPerTask,
  })
    .filter(([name, value]) => value !== undefined && lastValue(options, name) !== String(value))
    .map(([name, value]) => `--${name}=${value}`);
  const argv = [
    'srun',
    ...wordsOf(options.filter(({ name }) => !REPLACED_OPTIONS.includes(name))),
    ...settled,
    ...pmi.words,
    '--distribution=arbitrary',
    ...(hasOption(options, 'job-name') ? [] : [`--job-name=${basename(command[0])}`]),
    ...(helper ? [...helperWords(helper, hosts), ...command] : guarded(command)),
  ];
  return {
    ...applied,
    processes: [{ argv, env: { ...withoutConflicts(env, cpusPerTask), SLURM_HOSTFILE: storeLines(job, hosts) } }],
  };
}

/** Removes or mends the inherited variables that would contradict the step's options. */
function withoutConflicts(env: NodeJS.ProcessEnv, cpusPerTask: number | undefined): NodeJS.ProcessEnv {
  const changes: NodeJS.ProcessEnv = { SLURM_NTASKS_PER_NODE: undefined, SLURM_DISTRIBUTION: undefined };
  // These carry the masks of the step that we run in. A user's own SLURM_CPU_BIND comes without the others.
  const bindings = Object.keys(env).filter((name) => name.startsWith('SLURM_CPU_BIND'));
  if (bindings.length > 1 || env.SLURM_STEP_ID) for (const name of bindings) changes[name] = undefined;
  if (cpusPerTask !== undefined) {
    changes.SLURM_CPUS_PER_TASK = String(cpusPerTask);
    changes.SRUN_CPUS_PER_TASK = String(cpusPerTask);
    changes.SLURM_TRES_PER_TASK = env.SLURM_TRES_PER_TASK?.replace(/(?<=(^|,)cpu[:=])\d+/, String(cpusPerTask));
  }
  return Object.fromEntries(
    Object.entries(changes).filter(([name, value]) => env[name] !== undefined && env[name] !== value),
  );
}

function unplaced({ job, options, pmi }: Step, cause: string): Launch {
  job.notices.degrade(cause, PLAIN);
  return plainStep(job, options, pmi.words);
}

function guarded(command: string[]): string[] {
  return command[0]?.startsWith('-') ? ['--', ...command] : command;
}
