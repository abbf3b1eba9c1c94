import { InputError } from '../support/errors.js';
import { type CommandLine, hasOption, lastValue, type NamedValue, type SlurmOption } from './command-line.js';
import { parseCount, parseNodelist } from './counts.js';

/** What the options ask of a step. What they leave out comes from the allocation. */
export interface StepRequest {
  nodes?: { min: number; max: number };
  ranks?: number;
  ranksPerNode?: number;
  cpusPerTask?: number;
  /** Nodes that must be among the step's. */
  hosts?: string[];
  excluded: string[];
  /** Start from this node of the allocation. */
  relative?: number;
  overcommit: boolean;
  /** Slurm works the number of ranks out from GPUs. */
  ranksFollowGpus: boolean;
}

export function readStepRequest(options: readonly NamedValue[]): StepRequest {
  const read = <T>(parse: (text: string, what: string) => T, ...names: string[]): T | undefined => {
    const text = lastValue(options, ...names);
    return text === undefined ? undefined : parse(text, `--${names[0]}`);
  };
  const perTaskCpus = /(?:^|,)cpu[:=](\d+)/.exec(lastValue(options, 'tres-per-task') ?? '')?.[1];
  return {
    nodes: read(parseNodeRange, 'nodes'),
    ranks: read(parseCount, 'ntasks'),
    ranksPerNode: read(parseCount, 'ntasks-per-node', 'tasks-per-node'),
    cpusPerTask: read(parseCount, 'cpus-per-task') ?? (perTaskCpus ? Number(perTaskCpus) : undefined),
    hosts:
      read(parseNodelist, 'nodelist') ??
      read((file) => parseNodelist(file.includes('/') ? file : `./${file}`), 'nodefile'),
    excluded: read((text) => (text === '' ? [] : parseNodelist(text)), 'exclude') ?? [],
    relative: read((text, what) => (text === '0' ? 0 : parseCount(text, what)), 'relative'),
    overcommit: hasOption(options, 'overcommit'),
    ranksFollowGpus:
      hasOption(options, 'ntasks-per-gpu', 'ntasks-per-tres') ||
      ((hasOption(options, 'gpus-per-task') || /gpu/.test(lastValue(options, 'tres-per-task') ?? '')) &&
        hasOption(options, 'gpus', 'gpus-per-node', 'gres')),
  };
}

/** For the commands that have no srun to judge the size. */
export function checkSize(request: StepRequest): StepRequest {
  const { nodes, ranks = 0, ranksPerNode } = request;
  if (nodes && ranksPerNode && ranks > nodes.max * ranksPerNode) {
    throw new InputError(`${ranks} ranks do not fit on ${nodes.max} nodes with ${ranksPerNode} on each`);
  }
  return request;
}

/** The number of ranks of a new job, where it does not depend on what Slurm grants. */
export function ranksBeforeAllocation({
  nodes,
  ranks,
  ranksPerNode,
  cpusPerTask,
  hosts,
  ranksFollowGpus,
}: StepRequest): number | undefined {
  if (ranks !== undefined || ranksFollowGpus || nodes?.min !== nodes?.max) return ranks;
  // Told only how many CPUs a task takes, srun fills all that it is granted.
  if (ranksPerNode === undefined && cpusPerTask !== undefined) return undefined;
  return (nodes?.min ?? hosts?.length ?? 1) * (ranksPerNode ?? 1);
}

/** The number of nodes of a new job, where the options fix it. */
export function nodesBeforeAllocation({ nodes, ranks, ranksPerNode, hosts }: StepRequest): number | undefined {
  if (nodes) return nodes.min === nodes.max ? Math.min(nodes.min, ranks ?? nodes.min) : undefined;
  return ranks && ranksPerNode ? Math.ceil(ranks / ranksPerNode) : hosts?.length;
}

/** Whether srun only answers, and so needs no program. */
export function isQuestion(options: readonly SlurmOption[]): boolean {
  return hasOption(options, 'version', 'usage', 'test-only', 'autocomplete') || lastValue(options, 'mpi') === 'list';
}

export function hasOneProgram({ options, command }: CommandLine): boolean {
  return command.length > 0 && !command.includes(':') && !hasOption(options, 'multi-prog');
}

/** Says why this line must run as it stands, if it must. */
export function whyUnplaceable({ options, command }: CommandLine, env: NodeJS.ProcessEnv): string | undefined {
  if (command.includes(':') || hasOption(options, ':', 'het-group', 'pack-group') || env.SLURM_HET_SIZE) {
    return 'this is a heterogeneous job';
  }
  if (isQuestion(options)) return 'nothing is launched';
  const malformed = options.find(({ problem }) => problem);
  if (malformed) return malformed.problem;
  const special = [
    'multi-prog',
    'no-allocate',
    'clusters',
    'cluster',
    'interactive',
    'external-launcher',
    'async',
    'uid',
    'gid',
  ];
  const found = special.find((name) => hasOption(options, name));
  if (found) return `--${found} cannot be placed`;
  if (env.SLURM_HOSTFILE) return 'SLURM_HOSTFILE already places the ranks';
  const distribution = lastValue(options, 'distribution') ?? env.SLURM_DISTRIBUTION ?? 'block';
  return /^(block|\*)(:|$)/i.test(distribution) && !distribution.includes(',')
    ? undefined
    : `the distribution ${distribution} already places the ranks`;
}

/** `4`, `2-4`, or from Slurm 23.02 a list of sizes such as `2,4,8` or `1-15:4`. */
function parseNodeRange(text: string, what: string): { min: number; max: number } {
  const sizes = text
    .replace(/:\d+$/, '')
    .split(/[-,]/)
    .map((size) => parseCount(size, what));
  const [min, max] = [sizes[0], sizes[sizes.length - 1]];
  if (min > max) throw new InputError(`${what} runs backwards, from ${min} to ${max}`);
  return { min, max };
}
