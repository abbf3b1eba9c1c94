// How srun would share a step's ranks out over its nodes, and how much of those nodes the step would hold.
import { dealRanks } from '../plan/job-shape.js';
import type { NodeSlots } from '../plan/plan.js';
import { sum } from '../support/arrays.js';
import type { Fact } from '../support/fact.js';
import { gpusPerTaskOf, readBindingOptions } from './binding-request.js';
import { hasOption, lastValue } from './command-line.js';
import { readStepRequest } from './step-request.js';
import { mayTakeFewerNodes, packsNodes, type StepFacts, type StepNode, type StepSize } from './step-size.js';
import { FIRST_TO_RANK_BY_TOPOLOGY } from './versions.js';

/** With these Slurm counts CPUs in ways that it does not show. */
const BY_MEMORY = ['mem-per-cpu', 'mem-per-gpu', 'cpus-per-gpu', 'gpus-per-socket', 'ntasks-per-socket'];
const BY_THREADS = ['hint', 'threads-per-core', 'ntasks-per-core', 'extra-node-info'];

export function layOutStep(facts: StepFacts, size: StepSize, nodes: StepNode[]): Fact<NodeSlots[]> {
  const { ranks, ranksPerNode } = size;
  const { cpusPerTask = 1, overcommit } = readStepRequest(facts.options);
  const capacity = nodes.map((node) => Math.floor(Math.min(node.cpus / cpusPerTask, ranksForGpus(facts, node))));
  const { gpusPerNode = 0 } = readBindingOptions(facts.options, {});
  if (nodes.some(({ gpus }) => gpus < gpusPerNode))
    return { reason: `the job does not have ${gpusPerNode} GPUs on each node` };
  const fitsGpus = ranks <= sum(nodes.map((node) => Math.floor(ranksForGpus(facts, node))));
  if (overcommit ? !fitsGpus : capacity.includes(0) || ranks > sum(capacity))
    return { reason: `${ranks} ranks do not fit the job's CPUs and GPUs on ${nodes.length} nodes` };
  // Slurm multiplies this limit by the CPUs of a task, though it compares it with a number of tasks.
  const room = capacity.map((count) => Math.max(1, Math.min(count, (ranksPerNode ?? ranks) * cpusPerTask)));
  const isPacked = packsNodes(facts);
  const dealt = dealRanks(ranks, room);
  const counts = isPacked ? packRanks(ranks, room) : dealt;
  const reason = whyUnsure(facts, size, nodes, isPacked);
  if (reason) return { reason };
  // Where Slurm orders a step's nodes by the topology, it deals the ranks out even at a site that packs.
  if (facts.release >= FIRST_TO_RANK_BY_TOPOLOGY && counts.some((count, node) => count !== dealt[node]))
    return { reason: 'whether this Slurm packs the step depends on the topology' };
  if (!overcommit && counts.some((count, node) => count > capacity[node]))
    return { reason: 'Slurm would start more ranks on a node than it has CPUs' };
  return { value: nodes.map(({ host }, node) => ({ host, ranks: counts[node] })) };
}

export function areAlike(nodes: readonly StepNode[]): boolean {
  return new Set(nodes.map(({ cpus, gpus, threadsPerCore }) => `${cpus} ${gpus} ${threadsPerCore}`)).size <= 1;
}

/** Whether the step holds only the CPUs that its tasks need. Any other holds all that the job has on its nodes. */
export function isExact({ options, release, isOwnJob }: StepFacts): boolean {
  const { ranks, ranksPerNode, ranksFollowGpus, cpusPerTask, overcommit } = readStepRequest(options);
  if (hasOption(options, 'whole') && release < 23.02) return false;
  if ((cpusPerTask !== undefined && !overcommit) || hasOption(options, 'cpus-per-gpu')) return true;
  const isAsked =
    hasOption(options, 'exact') ||
    options.some(({ name, value }) => name === 'exclusive' && (value ?? 'exclusive') === 'exclusive');
  // In a job of its own, a step that is not told its size asks for every CPU.
  return (
    isAsked && !(isOwnJob && (overcommit || (ranks === undefined && ranksPerNode === undefined && !ranksFollowGpus)))
  );
}

/** Whether other steps may hold CPUs beside this one's, so that Slurm chooses which it gets. */
export function leavesCpus(facts: StepFacts, nodes: readonly StepNode[], slots: readonly NodeSlots[]): boolean {
  if (!isExact(facts)) return false;
  const { cpusPerTask = 1 } = readStepRequest(facts.options);
  // Slurm hands out whole cores.
  const spare = ({ cpus, threadsPerCore }: StepNode, node: number): boolean =>
    cpus - slots[node].ranks * cpusPerTask >= threadsPerCore;
  return hasOption(facts.options, 'cpus-per-gpu') || nodes.some(spare);
}

function whyUnsure(facts: StepFacts, { ranks }: StepSize, nodes: StepNode[], isPacked: boolean): string | undefined {
  const { options, selectParameters, isOwnJob } = facts;
  const { cpusPerTask = 1, overcommit } = readStepRequest(options);
  if (overcommit && isExact(facts)) return 'Slurm chooses the CPUs of an exact step that overcommits';
  const fillsNodes = ranks * cpusPerTask === sum(nodes.map(({ cpus }) => cpus));
  if (mayTakeFewerNodes(facts) && !fillsNodes) return 'this site packs a step onto as few nodes as it can';
  if (ranks === nodes.length || (areAlike(nodes) && (!isPacked || fillsNodes))) return undefined;
  const hasThreads = nodes.some(({ threadsPerCore }) => threadsPerCore > 1);
  if (hasThreads && /ONE_TASK_PER_CORE/i.test(selectParameters))
    return 'Slurm counts the cores of uneven nodes in its own way';
  // What a job passes on to its steps is already reflected in its CPUs.
  const option = options.find(
    ({ name, variable }) =>
      (hasThreads && BY_THREADS.includes(name)) ||
      (BY_MEMORY.includes(name) && (name !== 'mem-per-cpu' || !(variable || isOwnJob))),
  );
  return option && `Slurm shares ranks out over uneven nodes by --${option.name}`;
}

/** How many ranks the node's GPUs allow, where the options tie the two together. */
function ranksForGpus({ options }: StepFacts, { gpus }: StepNode): number {
  const perGpu = lastValue(options, 'ntasks-per-gpu', 'ntasks-per-tres');
  if (perGpu !== undefined) return gpus * Number(perGpu);
  if (gpusPerTaskOf(options, {}) === undefined) return Number.POSITIVE_INFINITY;
  const { gpusPerTask = 1, gpusPerNode = gpus } = readBindingOptions(options, {});
  return Math.min(gpus, gpusPerNode) / gpusPerTask;
}

/** One rank to each node, then each node in turn is filled. */
function packRanks(ranks: number, room: readonly number[]): number[] {
  if (ranks > sum(room)) return dealRanks(ranks, room);
  let left = ranks - room.length;
  return room.map((count) => {
    const more = Math.min(left, count - 1);
    left -= more;
    return 1 + more;
  });
}
