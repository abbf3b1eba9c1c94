import { compressHostlist } from '../input/hostlist.js';
import type { HeldNodes } from '../launch/launcher.js';
import type { RunRequest } from '../launch/request.js';
import { type Allocation, allocationIn } from '../slurm/allocation.js';
import { hasOption, type SlurmOption } from '../slurm/command-line.js';
import { holdAllocation, type Pin } from '../slurm/hold-allocation.js';
import { sallocWords } from '../slurm/salloc-line.js';
import { ranksBeforeAllocation, readStepRequest, type StepRequest } from '../slurm/step-request.js';
import { largest, sum } from '../support/arrays.js';
import { SplaceError } from '../support/errors.js';
import { Interruption } from '../support/interruption.js';
import { type Warning, warning } from '../support/warnings.js';
import type { RunServices } from './services.js';

/** The nodes that this run has had to get for itself, if any. */
export interface Holding {
  nodes?: HeldNodes;
  /** The salloc command. */
  command?: string[];
  /** Why there are none. srun may still take the line, and else says why not in its own words. */
  refusal?: Warning;
  interrupted?: AbortSignal;
  /** Throws if a signal came. From then on signals are the job's. */
  beforeLaunch?(): Promise<void>;
  release?(): Promise<void>;
}

export const NOTHING_HELD: Holding = {};

export async function allocate(
  request: RunRequest,
  services: RunServices,
  options: SlurmOption[],
  pin?: Pin,
): Promise<Holding> {
  const { env, line } = request;
  const words = [...sallocWords(options, line.command[0]), ...wordsForPlan(request)];
  const command = ['salloc', ...words, ...(pin ? [pin.option] : [])];
  if (request.mode === 'dry-run') {
    const size = readStepRequest(options);
    return {
      command,
      nodes: { env, allocation: await preview(request, services, { ...size, hosts: pin?.hosts ?? size.hosts }) },
    };
  }
  const interruption = new Interruption();
  const watching = { interrupted: interruption.signal, beforeLaunch: () => interruption.end() };
  const { value: held, reason } = await holdAllocation({
    words,
    env,
    pin,
    quiet: hasOption(options, 'quiet'),
    ...watching,
  });
  if (held === undefined) return { ...watching, refusal: warning('allocation-refused', { reason }) };
  const allocation = allocationIn(held.exported);
  if (allocation) return { ...watching, command, nodes: { allocation, env: held.env }, release: held.release };
  await held.release();
  throw new SplaceError('salloc did not say which nodes it granted');
}

function wordsForPlan({ storedPlan }: RunRequest): string[] {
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
async function preview({ storedPlan }: RunRequest, services: RunServices, size: StepRequest): Promise<Allocation> {
  const { ranks, ranksPerNode, cpusPerTask = 1 } = size;
  const count = size.nodes?.min ?? size.hosts?.length ?? (ranks && ranksPerNode ? undefined : 1);
  const hosts = size.hosts && size.hosts.length >= (count ?? 0) ? size.hosts : undefined;
  const shape = {
    hosts,
    nodes: count,
    ranks: ranksBeforeAllocation({ ...size, cpusPerTask: undefined }),
    ranksPerNode,
  };
  const { nodes } =
    storedPlan ?? (await services.plan({ ...shape, tolerateGaps: true, mapper: 'block', isBaseline: true }));
  if (hosts === undefined && !storedPlan)
    services.notices.inform('nothing is allocated in a dry run, so the nodes are only an example');
  const tasksPerNode = nodes.map((node) => node.ranks);
  return {
    jobId: 'preview',
    hosts: nodes.map(({ host }) => host),
    cpus: tasksPerNode.map((tasks) => tasks * cpusPerTask),
    tasksPerNode,
    ranks: sum(tasksPerNode),
    overcommit: false,
  };
}
