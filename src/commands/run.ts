import { Command, Flags, Help } from '@oclif/core';
import { Context } from '../cli/context.js';
import { outputFlags, runFlags } from '../cli/flags.js';
import { splitLine } from '../cli/launch-line.js';
import { readRunRequest, servicesFor } from '../cli/run-request.js';
import { printNote } from '../cli/terminal.js';
import { refuseMalformed } from '../slurm/command-line.js';
import { isQuestion } from '../slurm/step-request.js';
import { InputError, SplaceError } from '../support/errors.js';
import { exactArguments, exactEnvironment } from '../support/exact-text.js';
import { createNotices } from '../support/notices.js';
import { warning } from '../support/warnings.js';

export default class Run extends Command {
  static override summary = 'Place a job and launch it, in place of srun.';
  static override description =
    "Works at a login prompt, under salloc and in a batch script. Options that are not listed here are srun's, and go to Slurm. Nothing after the program's name is read.";
  static override usage = 'run [OPTIONS] [SRUN OPTIONS] PROGRAM [ARGUMENTS]';
  static override examples = [
    '<%= config.bin %> run -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4 ./halo',
    '<%= config.bin %> run --dry-run -N 2 -n 8 --pattern ring hostname',
  ];
  static override flags = {
    ...runFlags,
    fallback: Flags.boolean({ summary: 'Run as plain srun even if the input is wrong, as unattended jobs should.' }),
    'dry-run': Flags.boolean({ summary: 'Print the launch, and allocate and start nothing.' }),
    'emit-launch': Flags.boolean({ summary: 'Print the launch for the SPANK plugin to carry out.', hidden: true }),
    'resume-launch': Flags.string({ summary: 'Carry out the launch that --emit-launch stored.', hidden: true }),
    'keep-plan': Flags.string({ summary: 'Write the plan that is launched, for doctor to check.', hidden: true }),
    json: Flags.boolean({ summary: 'With --dry-run, print the launch as one JSON object.', dependsOn: ['dry-run'] }),
    quiet: outputFlags.quiet,
  };

  async run(): Promise<void> {
    const line = await splitLine(exactArguments(this.argv), Run.flags);
    if (line === undefined) return new Help(this.config).showHelp(['run']);
    const { flags } = await this.parse(Run, line.own);
    const program = { line, env: exactEnvironment() };
    if (flags['resume-launch']) {
      const { resumeLaunch } = await import('../launch/srun/hand-over.js');
      process.exitCode = await resumeLaunch(flags['resume-launch'], program.env, printNote);
      return;
    }
    if (line.command.length === 0 && !isQuestion(line.options)) {
      refuseMalformed(line.options);
      throw new InputError('there is no program to run', { hint: 'Usage: splace run [OPTIONS] PROGRAM [ARGUMENTS]' });
    }
    const { run } = await import('../run/run.js');
    let hasLaunched = false;
    try {
      const context = await Context.of(flags, { hasProgram: true });
      const services = servicesFor(flags, context, () => {
        hasLaunched = true;
      });
      process.exitCode = await run(await readRunRequest(program, flags, context), services);
    } catch (error) {
      if (!(error instanceof SplaceError) || !flags.fallback || flags.strict || flags['dry-run'] || hasLaunched)
        throw error;
      const notices = createNotices(printNote);
      notices.warn(warning('wrong-input', { reason: error.message }));
      process.exitCode = await (await import('../run/fall-back.js')).runUnplaced(program, notices);
    }
  }
}
