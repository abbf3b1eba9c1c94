import { Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { checkDestination } from '../cli/destination.js';
import { outputFlags, scheduleFlags } from '../cli/flags.js';
import { planFlags, readPlanRequest } from '../cli/plan-flags.js';
import { printPlan } from '../cli/terminal.js';
import { formatHostfile } from '../input/hostfile.js';
import { encodeRuntimePlan, ranksInBlocks } from '../libsplace/files/runtime-plan.js';
import { formatRankOrder } from '../mpi/cray-rank-order.js';
import { formatPlan, hostsOf } from '../plan/plan.js';
import { writeAtomically } from '../support/atomic-write.js';
import { Interruption } from '../support/interruption.js';

export default class Plan extends Command {
  static override summary = 'Plan a placement without launching it. Needs no Slurm.';
  static override examples = [
    '<%= config.bin %> plan -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4',
    '<%= config.bin %> plan --topology topology.conf -w n[01-16] -n 64 --pattern traffic.mtx --hostfile hosts',
  ];
  static override flags = {
    ...planFlags,
    ...scheduleFlags,
    hostfile: Flags.string({ summary: 'Write one host a line, in rank order.', helpValue: 'FILE' }),
    'rank-order': Flags.string({
      summary: "Write Cray's MPICH_RANK_ORDER, with a line for each node.",
      helpValue: 'FILE',
    }),
    output: Flags.string({ char: 'o', summary: 'Write the plan, for `run --plan` and `report`.', helpValue: 'FILE' }),
    'runtime-plan': Flags.string({ summary: 'Write the file for libsplace, to use it by hand.', helpValue: 'FILE' }),
    renumber: Flags.boolean({
      summary: 'The job will start in plain blocks, and libsplace is to renumber it.',
      dependsOn: ['runtime-plan'],
      exclusive: ['hostfile', 'rank-order'],
    }),
    reorder: Flags.boolean({ summary: 'Also plan for `run --reorder`. --runtime-plan always does.' }),
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Plan);
    for (const file of [flags.hostfile, flags['rank-order'], flags.output, flags['runtime-plan']])
      if (file !== undefined) checkDestination(file);
    const context = await Context.of(flags);
    const isForRuntime = flags['runtime-plan'] !== undefined;
    const schedules = isForRuntime || flags.algorithm ? await context.scheduleRequest() : undefined;
    const plan = await context.plan({
      ...readPlanRequest(flags, context.settings),
      reorder: flags.reorder || isForRuntime,
      schedules,
      tuning: flags.algorithm && schedules,
      views: flags.json || flags.output !== undefined,
    });
    const interruption = new Interruption();
    if (flags.hostfile) writeAtomically(flags.hostfile, formatHostfile(hostsOf(plan)));
    if (flags['rank-order']) writeAtomically(flags['rank-order'], formatRankOrder(ranksInBlocks(plan), hostsOf(plan)));
    if (flags.output) writeAtomically(flags.output, formatPlan(plan));
    if (flags['runtime-plan']) {
      const { nonblocking, reductions } = context.settings;
      const plays = flags.renumber ? ranksInBlocks(plan) : undefined;
      writeAtomically(
        flags['runtime-plan'],
        encodeRuntimePlan(plan, { plays, checksHosts: true, nonblocking, reductions }),
      );
    }
    await interruption.end();
    printPlan(plan, flags);
  }
}
