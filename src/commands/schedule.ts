import { Command, Flags } from '@oclif/core';
import { costFlags, outputFlags } from '../cli/flags.js';
import { planFlags } from '../cli/plan-flags.js';
import { printJson, printLines } from '../cli/terminal.js';
import { parseBytes } from '../pattern/description.js';
import { describeComparison } from '../report/schedule-summary.js';
import { AUTO, OPERATION_NAMES } from '../schedule/names.js';

export default class Schedule extends Command {
  static override summary = 'Build, check and price the schedules for one collective.';
  static override description =
    'The ranks are placed as `plan` would place them. Of several communicators, the one with the most calls is shown.';
  static override examples = [
    '<%= config.bin %> schedule --collective neighbor-alltoall --ntasks-per-node 8 --pattern stencil:4x4x4,points=27,periodic --bytes 64',
  ];
  static override flags = {
    collective: Flags.option({ summary: 'Which collective.', options: OPERATION_NAMES, required: true })(),
    algorithm: Flags.string({
      summary: 'One algorithm, with any options, or auto to compare them all.',
      helpValue: 'NAME',
      default: AUTO,
    }),
    bytes: Flags.string({ summary: "The size of a block. [default: the pattern's]", helpValue: 'SIZE' }),
    root: Flags.integer({ summary: 'For bcast, gather, scatter and reduce.', helpValue: 'RANK', min: 0 }),
    ...costFlags,
    ...planFlags,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Schedule);
    const bytes = flags.bytes === undefined ? undefined : parseBytes(flags.bytes);
    const [{ findScheduleJob }, { compareSchedules }, { compareAlgorithms }] = await Promise.all([
      import('../cli/schedule-job.js'),
      import('../schedule/choose/compare.js'),
      import('../tuning/compare.js'),
    ]);
    const { job, library, nodeOf } = await findScheduleJob(flags);
    const comparison = compareSchedules(job, flags.collective, flags.algorithm, bytes);
    const isTunable = library && flags.algorithm === AUTO && flags.collective === job.name;
    const tuning = isTunable ? compareAlgorithms(job, library, nodeOf, comparison.blockBytes) : undefined;
    if (flags.json) printJson({ ...comparison, tuning });
    else printLines(describeComparison(comparison, tuning));
  }
}
