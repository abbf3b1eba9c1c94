import { Flags } from '@oclif/core';
import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import type { PlanRequest } from '../plan/planner.js';
import { allocationIn } from '../slurm/allocation.js';
import { shareAllocation } from '../slurm/allocation-share.js';
import { readBindingOptions } from '../slurm/binding-request.js';
import { parseCount, parseCountList, parseNodelist } from '../slurm/counts.js';
import { readStepRequest } from '../slurm/step-request.js';
import { fabricFlags, hardwareFlags, mappingFlags, trafficFlags } from './flags.js';
import type { Settings } from './settings.js';

interface SizeFlags {
  ntasks?: string;
  nodes?: string;
  'ntasks-per-node'?: string;
  nodelist?: string;
}

/** Slurm's options that say what each rank needs. */
const rankFlags = {
  'cpus-per-task': Flags.string({ char: 'c', summary: 'Hardware threads for each rank.', helpValue: 'N' }),
  'threads-per-core': Flags.string({ summary: 'Most hardware threads to use of each core.', helpValue: 'N' }),
  hint: Flags.string({
    summary: 'All but multithread mean one thread of each core.',
    options: ['multithread', 'nomultithread', 'compute_bound', 'memory_bound'],
  }),
  gpus: Flags.string({ char: 'G', summary: 'GPUs for the whole job.', helpValue: 'N' }),
  'gpus-per-node': Flags.string({ summary: 'GPUs on each node. [default: all]', helpValue: 'N' }),
  'gpus-per-task': Flags.string({ summary: 'GPUs for each rank.', helpValue: 'N' }),
  gres: Flags.string({ summary: 'GPUs on each node, as gpu:4.', helpValue: 'LIST' }),
};

type RankFlag = keyof typeof rankFlags;

/** What describes a job that is planned but not launched. */
export const planFlags = {
  ntasks: Flags.string({ char: 'n', summary: 'Number of ranks.', helpValue: 'N' }),
  nodes: Flags.string({ char: 'N', summary: 'Number of nodes.', helpValue: 'N' }),
  'ntasks-per-node': Flags.string({
    summary: 'Most ranks on a node, or a count for each node as in 8(x3),4.',
    helpValue: 'N',
  }),
  nodelist: Flags.string({
    char: 'w',
    summary: "The nodes. [default: the current job's, else the fabric's first]",
    helpValue: 'HOSTS',
  }),
  ...fabricFlags,
  ...trafficFlags,
  ...mappingFlags,
  ...hardwareFlags,
  ...rankFlags,
};

export function readPlanRequest(
  flags: SizeFlags & Partial<Record<RankFlag, string>>,
  { binder, mpi }: Settings,
): PlanRequest {
  const shape = readShape(flags);
  const options = (Object.keys(rankFlags) as RankFlag[]).flatMap((name) =>
    flags[name] === undefined ? [] : { name, value: flags[name] },
  );
  return {
    ...shape,
    mpi,
    binding: { ...readBindingOptions(options, process.env, shape.nodes ?? shape.hosts?.length), binder },
  };
}

function readShape(flags: SizeFlags): JobShape {
  const { ntasks, nodes: nodeCount, 'ntasks-per-node': perNode, nodelist } = flags;
  const ranks = ntasks === undefined ? undefined : parseCount(ntasks, '--ntasks');
  const nodes = nodeCount === undefined ? undefined : parseCount(nodeCount, '--nodes');
  const counts = perNode === undefined ? undefined : parseCountList(perNode, '--ntasks-per-node');
  const ranksPerNode = counts?.length === 1 ? counts[0] : counts;
  if (nodelist !== undefined) return { hosts: parseNodelist(nodelist), nodes, ranks, ranksPerNode };
  const allocation = allocationIn(process.env);
  if (allocation === undefined || (nodes ?? 0) > allocation.hosts.length) return { nodes, ranks, ranksPerNode };
  // With no size of its own, a plan is for the step that a bare `splace run` would start here.
  const granted = [ranks, nodes, ranksPerNode].every((size) => size === undefined) && allocation.ranks !== undefined;
  if (!granted) return { hosts: allocation.hosts, nodes, ranks, ranksPerNode };
  return shapeOfSlots(shareAllocation(readStepRequest([]), allocation));
}
