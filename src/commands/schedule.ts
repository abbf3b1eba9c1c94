import { Command, Flags } from '@oclif/core';
import { Context } from '../cli/context.js';
import { costFlags, outputFlags } from '../cli/flags.js';
import { planFlags, readPlanRequest } from '../cli/plan-flags.js';
import { printJson, printLines } from '../cli/terminal.js';
import { InputError } from '../input/errors.js';
import { parseBytes } from '../pattern/description.js';
import { describeComparison } from '../report/schedule-summary.js';
import { AUTO, collectiveOf, OPERATION_NAMES } from '../schedule/names.js';
import { minimumBy, sum } from '../support/arrays.js';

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
    ...costFlags,
    ...planFlags,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Schedule);
    const [context, { checkAlgorithms, jobsOf }, { settingOf }, { compareSchedules }] = await Promise.all([
      Context.of({ ...flags, algorithm: undefined }),
      import('../schedule/jobs.js'),
      import('../plan/schedule-setting.js'),
      import('../schedule/compare.js'),
    ]);
    checkAlgorithms([flags.algorithm]);
    const bytes = flags.bytes === undefined ? undefined : parseBytes(flags.bytes);
    const [request, costs] = [readPlanRequest(flags, context.settings), await context.costs()];
    const [plan, inputs] = [await context.plan(request), await (await context.inputs()).parse()];
    for (const note of plan.notes) context.notices.inform(note);
    const setting = settingOf(plan, { ...inputs, ...request }, costs);
    const jobs = jobsOf([...inputs.patterns, ...inputs.gpuPatterns], setting).filter(
      ({ name }) => name === collectiveOf(flags.collective),
    );
    if (jobs.length === 0)
      throw new InputError(`no pattern has a graph for ${flags.collective}`, {
        hint: 'Give a stencil, a traffic file, or a profile of a run that calls it.',
      });
    const job = minimumBy(jobs, ({ calls }) => -sum(calls.map((call) => call.calls)));
    const comparison = compareSchedules(job, flags.collective, flags.algorithm, bytes);
    if (flags.json) printJson(comparison);
    else printLines(describeComparison(comparison));
  }
}
