// How many ranks and nodes srun would give a step. Slurm cannot be asked without starting one, so this follows its
// rules as far as all tested versions agree with them, and else says that it is not sure.
import { sum } from '../support/arrays.js';
import type { Fact } from '../support/fact.js';
import { hasOption, parseCommandLine, type SlurmOption } from './command-line.js';
import { readStepRequest } from './step-request.js';

/** A job's part of one node. */
export interface StepNode {
  host: string;
  cpus: number;
  gpus: number;
  threadsPerCore: number;
}

export interface StepFacts {
  /** With those that Slurm's variables stand for. */
  options: readonly SlurmOption[];
  release: number;
  /** The job's nodes, in the order in which srun hands out ranks. */
  nodes: StepNode[];
  /** The job was made for this step, as srun makes one at the login prompt. */
  isOwnJob: boolean;
  /** The site's SelectTypeParameters. */
  selectParameters: string;
  /** What Slurm says of the job's size. */
  jobRanks?: number;
}

export interface StepSize {
  ranks: number;
  nodes: number;
  /** Unset where srun would ignore the option. */
  ranksPerNode?: number;
  /** Nodes that the step must have, and those from which the rest may be taken. */
  required: StepNode[];
  optional: StepNode[];
  /** What srun would say of a size that it corrects. */
  warnings: string[];
}

export function sizeStep(facts: StepFacts): Fact<StepSize> {
  const { options, release, isOwnJob } = facts;
  const request = readStepRequest(options);
  const named = new Set(isOwnJob ? [] : request.hosts);
  const barred = new Set(isOwnJob ? [] : request.excluded);
  const required = facts.nodes.filter(({ host }) => named.has(host) && !barred.has(host));
  const optional = facts.nodes.slice(request.relative).filter(({ host }) => !named.has(host) && !barred.has(host));
  if (required.length < named.size) return { reason: 'the job does not have all the nodes that are named' };
  if (!isOwnJob && request.nodes?.min !== request.nodes?.max) return { reason: 'Slurm chooses from a range of nodes' };
  const available = required.length + optional.length;
  const asked = isOwnJob ? facts.nodes.length : (request.nodes?.min ?? (named.size || available));
  const { value: ranks, reason } = countRanks(facts, asked);
  if (ranks === undefined) return { reason };
  const nodes = Math.min(asked, ranks);
  if (nodes > available || nodes < required.length)
    return { reason: `${nodes} nodes are wanted, which the options and the job do not allow` };
  const corrected = `${release < 23.02 ? 'Warning' : 'warning'}: can't run ${ranks} processes on ${asked} nodes, setting nnodes to ${ranks}`;
  const { ranksPerNode = ranks } = request;
  const isOverruled = mayTakeFewerNodes(facts) && request.ranks !== undefined && ranks > ranksPerNode;
  if (
    isOverruled &&
    (release < 24.05 || options.some(({ name, variable }) => name.endsWith('tasks-per-node') && !variable))
  )
    return { reason: 'this site packs a step, and srun then ignores --ntasks-per-node' };
  const overruled = `warning: can't honor --ntasks-per-node set to ${ranksPerNode} which doesn't match the requested tasks ${ranks} and -mpack, which forces min number of nodes to 1`;
  const isUnsized = isOwnJob && request.nodes === undefined && request.hosts === undefined;
  const keepsPerNode = isUnsized || honoursRanksPerNode(request.ranksPerNode, ranks, nodes, release);
  return {
    value: {
      ranks,
      nodes,
      ranksPerNode: keepsPerNode ? request.ranksPerNode : undefined,
      required,
      optional: request.relative === undefined ? optional : optional.slice(0, nodes),
      warnings: [
        ...(nodes < asked && (request.nodes || named.size > 0) ? [corrected] : []),
        ...(isOverruled ? [overruled] : []),
      ],
    },
  };
}

export function packsNodes({ selectParameters }: StepFacts): boolean {
  return /PACK_NODES/i.test(selectParameters);
}

/** At a site that packs, a number of nodes that the step has only inherited is no more than a limit. */
export function mayTakeFewerNodes(facts: StepFacts): boolean {
  const hasTypedNodes = facts.options.some(({ name, variable }) => name === 'nodes' && variable === undefined);
  return packsNodes(facts) && !facts.isOwnJob && !hasTypedNodes;
}

/** Whether srun keeps `--ntasks-per-node` once it knows both other numbers. */
export function honoursRanksPerNode(
  perNode: number | undefined,
  ranks: number,
  nodes: number,
  release: number,
): boolean {
  return perNode === undefined || (release < 24.05 ? perNode === Math.floor(ranks / nodes) : perNode * nodes >= ranks);
}

/** The options by which srun would ask for a job. Before 24.05 it drops a count for each node that salloc would keep. */
export function optionsForJob(options: readonly SlurmOption[], release: number): SlurmOption[] {
  const { nodes, hosts, ranks, ranksPerNode } = readStepRequest(options);
  const count = Math.max(nodes?.min ?? 0, hosts?.length ?? 0);
  const isDropped =
    release < 24.05 &&
    ranks !== undefined &&
    count > 0 &&
    !honoursRanksPerNode(ranksPerNode, ranks, Math.min(count, ranks), release);
  const kept = options.filter(({ name }) => !(isDropped && /^n?tasks-per-node$/.test(name)));
  if (nodes || ranks || !hosts || !ranksPerNode) return kept;
  // srun counts the named nodes, and salloc on 24.11 does not.
  return [...kept, ...parseCommandLine([`--ntasks=${hosts.length * ranksPerNode}`], []).options];
}

function countRanks({ options, nodes, isOwnJob, jobRanks }: StepFacts, count: number): Fact<number> {
  const { ranks, ranksPerNode, cpusPerTask, ranksFollowGpus, overcommit } = readStepRequest(options);
  const typed = options.filter(({ variable }) => variable === undefined);
  const followsTypedGpus = readStepRequest(typed).ranksFollowGpus && !hasOption(typed, 'ntasks');
  if (ranksFollowGpus && (ranks === undefined || followsTypedGpus))
    return isOwnJob && jobRanks
      ? { value: jobRanks }
      : { reason: 'without -n, only Slurm knows how many ranks the GPUs give' };
  if (ranks !== undefined || ranksPerNode !== undefined) return { value: ranks ?? count * (ranksPerNode ?? 1) };
  if (hasOption(options, 'extra-node-info', 'sockets-per-node', 'ntasks-per-socket', 'ntasks-per-core'))
    return { reason: 'without -n, only Slurm knows how many ranks the sockets and cores give' };
  if (cpusPerTask === undefined) return { value: count };
  // Told only how many CPUs a task takes, srun fills the nodes.
  const isPlain =
    count === nodes.length &&
    !overcommit &&
    !hasOption(options, 'gpus-per-task', 'hint', 'threads-per-core') &&
    nodes.every(({ cpus }) => cpus >= cpusPerTask) &&
    !options.some(({ name, value }) => name === 'tres-per-task' && value?.includes('gres'));
  return isPlain
    ? { value: sum(nodes.map(({ cpus }) => Math.floor(cpus / cpusPerTask))) }
    : { reason: 'without -n, only Slurm knows how many ranks the CPUs give' };
}
