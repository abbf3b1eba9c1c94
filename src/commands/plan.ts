import { dirname } from 'node:path';
import { Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { fabricFlags, mappingFlags, outputFlags, trafficFlags } from '../cli/flags.js';
import { printPlan } from '../cli/terminal.js';
import { InputError } from '../input/errors.js';
import { formatHostfile } from '../input/hostfile.js';
import { isFolder } from '../input/source.js';
import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import { formatPlan, hostsOf } from '../plan/plan.js';
import { allocationIn } from '../slurm/allocation.js';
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
    hostfile: Flags.string({ summary: 'Write one host a line, in rank order.', helpValue: 'FILE' }),
    output: Flags.string({ char: 'o', summary: 'Write the plan, for `run --plan`.', helpValue: 'FILE' }),
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Plan);
    for (const file of [flags.hostfile, flags.output]) if (file !== undefined) checkDestination(file);
    const plan = await (await Context.of(flags)).plan(readShape(flags));
    const interruption = new Interruption();
    if (flags.hostfile) writeAtomically(flags.hostfile, formatHostfile(hostsOf(plan)));
    if (flags.output) writeAtomically(flags.output, formatPlan(plan));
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
