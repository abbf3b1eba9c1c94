import { Command, Flags, Help } from '@oclif/core';
import { Context } from '../cli/context.js';
import { launchFlags, outputFlags, selectionFlags } from '../cli/flags.js';
import { splitLine } from '../cli/launch-line.js';
import { refuseMalformed } from '../slurm/command-line.js';
import { InputError } from '../support/errors.js';
import { exactArguments } from '../support/exact-text.js';

/** sbatch's options that srun does not have. */
const sbatchFlags = {
  array: Flags.string({ char: 'a', summary: "Slurm's job array.", helpValue: 'INDICES' }),
  requeue: Flags.boolean({ summary: "Slurm's option." }),
  'no-requeue': Flags.boolean({ summary: "Slurm's option." }),
  'kill-on-invalid-dep': Flags.string({ summary: "Slurm's option.", helpValue: 'yes|no' }),
};

export default class Batch extends Command {
  static override summary = 'Write a batch script for a program, or convert your own script.';
  static override description =
    "The script plans when the job starts, on the nodes that it was given. Options that are not listed here are Slurm's.";
  static override usage = ['batch [OPTIONS] [SLURM OPTIONS] PROGRAM [ARGUMENTS]', 'batch [OPTIONS] SCRIPT'];
  static override examples = [
    '<%= config.bin %> batch --submit -N 8 --ntasks-per-node 8 -t 10 --pattern stencil:4x4x4 ./halo',
    '<%= config.bin %> batch --pattern stencil:4x4x4 job.sbatch',
  ];
  static override flags = {
    submit: Flags.boolean({ summary: 'Submit the script instead of printing it.' }),
    parsable: Flags.boolean({ summary: "With --submit, print only the job's id.", dependsOn: ['submit'] }),
    pin: Flags.boolean({ summary: 'Ask for the very nodes that are best now, however long the job then waits.' }),
    ...selectionFlags,
    ...launchFlags,
    ...sbatchFlags,
    quiet: outputFlags.quiet,
  };

  async run(): Promise<void> {
    const line = await splitLine(exactArguments(this.argv), Batch.flags);
    if (line === undefined) return new Help(this.config).showHelp(['batch']);
    refuseMalformed(line.options);
    if (line.command.length === 0)
      throw new InputError('there is no program or script', {
        hint: 'Usage: splace batch [OPTIONS] PROGRAM [ARGUMENTS]',
      });
    const { flags } = await this.parse(Batch, line.own);
    const given = line.own
      .map((word) => /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [])
      .map(([, name, value]) => ({ name, value }));
    const { submitScript, writeScript } = await import('../cli/batch-script.js');
    const script = await writeScript(await Context.of(flags, { hasProgram: true }), line, {
      launch: given.filter(({ name }) => name in launchFlags || name === 'quiet'),
      directives: given.filter(({ name }) => name in sbatchFlags),
      framework: flags.framework,
      pin: flags.pin,
      hasStrategy: flags.strategy !== undefined,
    });
    if (flags.submit) process.exitCode = await submitScript(script, flags.parsable);
    else process.stdout.write(script);
  }
}
