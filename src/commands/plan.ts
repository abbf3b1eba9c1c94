import { dirname } from 'node:path';
import { Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { fabricFlags, hardwareFlags, mappingFlags, outputFlags, trafficFlags } from '../cli/flags.js';
import { printPlan } from '../cli/terminal.js';
import { InputError } from '../input/errors.js';
import { formatHostfile } from '../input/hostfile.js';
import { isFolder } from '../input/source.js';
import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import { formatPlan, hostsOf } from '../plan/plan.js';
import { encodeRuntimePlan, ranksInBlocks } from '../runtime/runtime-plan.js';
import { allocationIn } from '../slurm/allocation.js';
import { readBindingOptions } from '../slurm/binding-request.js';
import { parseCount, parseCountList, parseNodelist } from '../slurm/counts.js';
import { layOutStep, sizeStep } from '../slurm/step-layout.js';
import { readStepRequest } from '../slurm/step-request.js';
import { writeAtomically } from '../support/atomic-write.js';
import { Interruption } from '../support/interruption.js';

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

export default class Plan extends Command {
  static override summary = 'Plan a placement without launching it. Needs no Slurm.';
  static override examples = [
    '<%= config.bin %> plan -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4',
    '<%= config.bin %> plan --topology topology.conf -w n[01-16] -n 64 --pattern traffic.mtx --hostfile hosts',
  ];
  static override flags = {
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
    hostfile: Flags.string({ summary: 'Write one host a line, in rank order.', helpValue: 'FILE' }),
    output: Flags.string({ char: 'o', summary: 'Write the plan, for `run --plan`.', helpValue: 'FILE' }),
    'runtime-plan': Flags.string({ summary: 'Write the file for libsplace, to use it by hand.', helpValue: 'FILE' }),
    renumber: Flags.boolean({
      summary: 'The job will start in plain blocks, and libsplace is to renumber it.',
      dependsOn: ['runtime-plan'],
      exclusive: ['hostfile'],
    }),
    reorder: Flags.boolean({ summary: 'Also plan for `run --reorder`. --runtime-plan always does.' }),
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Plan);
    for (const file of [flags.hostfile, flags.output, flags['runtime-plan']])
      if (file !== undefined) checkDestination(file);
    const [context, shape] = [await Context.of(flags), readShape(flags)];
    const options = (Object.keys(rankFlags) as (keyof typeof rankFlags)[]).flatMap((name) =>
      flags[name] === undefined ? [] : { name, value: flags[name] },
    );
    const binding = readBindingOptions(options, process.env, shape.nodes ?? shape.hosts?.length);
    const reorder = flags.reorder || flags['runtime-plan'] !== undefined;
    const plan = await context.plan({ ...shape, reorder, binding: { ...binding, binder: context.settings.binder } });
    const interruption = new Interruption();
    if (flags.hostfile) writeAtomically(flags.hostfile, formatHostfile(hostsOf(plan)));
    if (flags.output) writeAtomically(flags.output, formatPlan(plan));
    if (flags['runtime-plan']) {
      const plays = flags.renumber ? ranksInBlocks(plan) : undefined;
      writeAtomically(flags['runtime-plan'], encodeRuntimePlan(plan, { plays, checksHosts: true }));
    }
    await interruption.end();
    printPlan(plan, flags);
  }
}

function checkDestination(file: string): void {
  if (file === '' || isFolder(file)) throw new InputError('cannot write: this is no name for a file', { file });
  if (!isFolder(dirname(file))) throw new InputError('cannot write: there is no such folder', { file });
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
  const request = readStepRequest([]);
  return shapeOfSlots(layOutStep(request, allocation, allocation.hosts, sizeStep(request, allocation).ranks));
}
