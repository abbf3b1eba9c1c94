import { Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { fabricFlags, outputFlags, trafficFlags, uncachedFlags } from '../cli/flags.js';
import { printPlan } from '../cli/terminal.js';
import { readHostfile } from '../input/hostfile.js';
import { readSource } from '../input/source.js';
import { scorePlacement } from '../plan/make-plan.js';
import { InputError } from '../support/errors.js';

export default class Score extends Command {
  static override summary = 'Predict the link loads of a placement made elsewhere.';
  static override examples = [
    '<%= config.bin %> score --topology topology.conf --pattern stencil:4x4x4 --hostfile hosts',
  ];
  static override flags = {
    hostfile: Flags.string({ summary: 'The host of each rank, one a line.', helpValue: 'FILE', required: true }),
    ...fabricFlags,
    ...trafficFlags,
    ...outputFlags,
    ...uncachedFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Score);
    if (flags.pattern === undefined && flags['gpu-pattern'] === undefined)
      throw new InputError('a score needs traffic', { hint: 'Give --pattern.' });
    const hosts = readHostfile(readSource(flags.hostfile));
    const context = await Context.of(flags);
    const inputs = await context.inputs();
    const { fabric, patterns, gpuPatterns, notes } = await inputs.parse([...new Set(hosts)]);
    const plan = await scorePlacement(hosts, {
      fabric,
      patterns,
      gpuPatterns,
      domains: await context.domains(),
      mpi: context.settings.mpi,
      strict: inputs.sources.strict,
      tolerateGaps: inputs.sources.fromSite,
      views: flags.json,
    });
    printPlan({ ...plan, notes: [...notes, ...plan.notes] }, flags);
  }
}
