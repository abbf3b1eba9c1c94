import { Command, Flags, Help } from '@oclif/core';
import { Context } from '../cli/context.js';
import { outputFlags, runFlags } from '../cli/flags.js';
import { splitLine } from '../cli/launch-line.js';
import { readRunRequest, servicesFor } from '../cli/run-request.js';
import { printJson, printLines } from '../cli/terminal.js';
import { AUTO_PATTERN } from '../pattern/pattern.js';
import { refuseMalformed } from '../slurm/command-line.js';
import { InputError } from '../support/errors.js';
import { exactArguments, exactEnvironment } from '../support/exact-text.js';

export default class Compare extends Command {
  static override summary =
    'Run a program several times, under plain srun and each placement, and say which is fastest.';
  static override description =
    "The program really runs several times: --trials times for each of up to seven candidates, and under --pattern auto once before them, to record its traffic. Each run writes whatever files the program writes, so give it a copy of anything that it changes. All runs share one allocation. They get no stdin, and their output goes to stderr.\n\nThe options are those of run, and srun's go to Slurm. Without a pattern or a plan it takes --pattern auto, which then remembers the winner.";
  static override usage = 'compare [OPTIONS] [SRUN OPTIONS] PROGRAM [ARGUMENTS]';
  static override examples = [
    '<%= config.bin %> compare -N 4 --ntasks-per-node 4 ./halo --scrambled',
    '<%= config.bin %> compare --trials 2 --trial-time 60 -N 2 -n 8 --pattern stencil:2x4 ./halo',
  ];
  static override flags = {
    trials: Flags.integer({
      summary: 'How often to run each candidate.',
      helpValue: 'N',
      default: 3,
      min: 1,
      max: 100,
    }),
    'trial-time': Flags.integer({
      summary: 'Stop each run after this many seconds, and compare how much MPI traffic it got through.',
      helpValue: 'SECONDS',
      min: 1,
      max: 86_400,
    }),
    ...runFlags,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const line = await splitLine(exactArguments(this.argv), Compare.flags);
    if (line === undefined) return new Help(this.config).showHelp(['compare']);
    const { flags } = await this.parse(Compare, line.own);
    refuseMalformed(line.options);
    if (line.command.length === 0)
      throw new InputError('there is no program to run', {
        hint: 'Usage: splace compare [OPTIONS] PROGRAM [ARGUMENTS]',
      });
    const [{ compare }, { comparisonAsJson, describeComparison }] = await Promise.all([
      import('../run/compare.js'),
      import('../report/comparison.js'),
    ]);
    const pattern = flags.pattern ?? ((flags['gpu-pattern'] ?? flags.plan) ? undefined : [AUTO_PATTERN]);
    const context = await Context.of({ ...flags, pattern }, { hasProgram: true });
    const request = await readRunRequest({ line, env: exactEnvironment() }, flags, context);
    const compared = await compare(request, servicesFor(flags, context), {
      count: flags.trials,
      seconds: flags['trial-time'],
    });
    if (flags.json) printJson(comparisonAsJson(compared));
    else printLines(describeComparison(compared));
  }
}
