// Gets the nodes to look at: those of the job around us, or of a job of our own.
import { compressHostlist, describeHosts } from '../input/hostlist.js';
import { allocationIn, jobIdIn } from '../slurm/allocation.js';
import { hasOption, lastValue, type SlurmOption, wordsOf } from '../slurm/command-line.js';
import { holdAllocation } from '../slurm/hold-allocation.js';
import { withInputVariables } from '../slurm/input-variables.js';
import { queryJobDetails } from '../slurm/job-details.js';
import { CONTROLLER_IS_SILENT, controller } from '../slurm/queries.js';
import { sallocWords } from '../slurm/salloc-line.js';
import { releaseIfAccepted } from '../slurm/site-options.js';
import { nodesBeforeAllocation, readStepRequest, type StepRequest } from '../slurm/step-request.js';
import { InputError, SplaceError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import { Interruption } from '../support/interruption.js';

export const JOB_NAME = 'splace-discover';
/** For the step to start, and to start again if it fails. */
const SPARE_MINUTES = 4;
/** These would take the step's streams from us, or run something else. */
const REFUSED = ['error', 'input', 'label', 'multi-prog', 'pty', 'relative', 'test-only', 'unbuffered', ':'];

export interface JobRequest {
  options: SlurmOption[];
  env: NodeJS.ProcessEnv;
  /** What the work on the nodes may take. */
  seconds: number;
  fewestNodes: number;
}

export interface Job {
  id: string;
  hosts: string[];
  /** The user's options for the step. */
  words: string[];
  env: NodeJS.ProcessEnv;
  interrupted: AbortSignal;
}

/** Refuses what is wrong with the request, before anything is built or allocated. */
export function checkJobRequest(request: JobRequest): void {
  const { options, env } = request;
  const refused = options.find(({ name }) => REFUSED.includes(name));
  if (refused) throw new InputError(`fabric discover does not take ${refused.words[0]}`);
  const size = readStepRequest(options);
  const count = size.nodes?.max ?? nodesBeforeAllocation(size);
  if (count !== undefined) checkCount(count, request);
  if (!findProgram('srun', env)) throw new SplaceError('fabric discover needs Slurm, and there is no srun');
  if (count === undefined && size.ranks === undefined && givenJobId(request) === undefined)
    throw new InputError('outside an allocation, fabric discover must be told which nodes to take', {
      hint: 'Give their number with -N, or their names with -w.',
    });
}

/** Does `work` while the nodes are held. A signal aborts `interrupted`, and is thrown once all is cleared up. */
export async function inJob<T>(request: JobRequest, work: (job: Job) => Promise<T>): Promise<T> {
  const interruption = new Interruption();
  const { signal: interrupted } = interruption;
  let release: (() => Promise<void>) | undefined;
  try {
    const given = givenJobId(request);
    const held = given ? await findNodes(given, request) : await allocate(request, interrupted);
    release = held.release;
    checkCount(held.hosts.length, request);
    const passed = request.options.filter(
      ({ scope, name }) => (scope === 'step' && name !== 'jobid') || name === 'network',
    );
    return await work({ id: held.id, hosts: held.hosts, words: wordsOf(passed), env: request.env, interrupted });
  } finally {
    await release?.();
    await interruption.end();
  }
}

interface Held extends Pick<Job, 'id' | 'hosts'> {
  release?(): Promise<void>;
}

function givenJobId({ options, env }: JobRequest): string | undefined {
  return lastValue(options, 'jobid') ?? jobIdIn(env);
}

function checkCount(count: number, { fewestNodes }: JobRequest): void {
  if (count < fewestNodes)
    throw new InputError(`it takes at least ${fewestNodes} nodes, and there ${count === 1 ? 'is' : 'are'} ${count}`);
}

async function findNodes(id: string, { options }: JobRequest): Promise<Held> {
  const details = await queryJobDetails(id);
  if (!details)
    throw new SplaceError(controller.isSilent ? CONTROLLER_IS_SILENT : `Slurm knows of no running job ${id}`);
  return { id, hosts: narrow([...details.nodes.keys()], readStepRequest(options)) };
}

/** Inside a job, -w, -x and -N choose among its nodes. */
function narrow(all: string[], { hosts, excluded, nodes }: StepRequest): string[] {
  const [isHeld, isExcluded] = [new Set(all), new Set(excluded)];
  const strangers = hosts?.filter((host) => !isHeld.has(host)) ?? [];
  if (strangers.length > 0)
    throw new InputError(`the job does not hold ${describeHosts(strangers)}`, {
      hint: `It has ${compressHostlist(all)}.`,
    });
  const usable = [...new Set([...(hosts ?? []), ...(hosts && !nodes ? [] : all)])].filter(
    (host) => !isExcluded.has(host),
  );
  if (nodes && nodes.min > usable.length)
    throw new InputError(`${nodes.min} nodes are asked for, and the job has ${usable.length}`);
  return usable.slice(0, nodes?.max);
}

async function allocate({ options: typed, env, seconds }: JobRequest, interrupted: AbortSignal): Promise<Held> {
  const { value: release, reason } = await releaseIfAccepted(wordsOf(typed));
  if (release === undefined) throw new InputError(reason);
  const options = withInputVariables(typed, env, release);
  // A short job starts sooner.
  const limit = hasOption(options, 'time') ? [] : [`--time=${Math.ceil(seconds / 60) + SPARE_MINUTES}`];
  const words = [...sallocWords(options, JOB_NAME), ...limit];
  const held = await holdAllocation({ words, env, quiet: hasOption(options, 'quiet'), interrupted });
  if (held.value === undefined) throw new SplaceError(`Slurm refused the job: ${held.reason}`);
  const { jobId = '', hosts = [] } = allocationIn(held.value.exported) ?? {};
  return { id: jobId, hosts, release: held.value.release };
}
