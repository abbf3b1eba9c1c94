import type { Command } from '@oclif/core';
import { type CommandLine, hasOption, type OwnOption, type SlurmOption } from '../slurm/command-line.js';
import { parseWithSpellings } from '../slurm/spellings.js';
import { findProgram } from '../support/find-program.js';

/** Splits a line that mixes a command's own flags with Slurm's options. Gives nothing if it asks for help. */
export async function splitLine(argv: string[], flags: Command.Class['flags']): Promise<CommandLine | undefined> {
  const own = Object.entries(flags).map(
    ([name, { type, char }]): OwnOption => ({ name, letter: char, value: type === 'boolean' ? 'none' : 'required' }),
  );
  own.push({ name: 'help', letter: 'h', value: 'none' });
  let line = parseWithSpellings(argv, own);
  if (line.isDoubtful && findProgram('srun', process.env))
    line = parseWithSpellings(argv, own, await (await import('../slurm/site-options.js')).querySiteOptions(argv));
  if (line.own.includes('--help')) return undefined;
  const options = await Promise.all(line.options.map((option) => withSuggestion(option, own)));
  // The quiet option is Slurm's as well, so it was taken for one of those.
  return { ...line, options, own: hasOption(options, 'quiet') ? [...line.own, '--quiet'] : line.own };
}

async function withSuggestion(option: SlurmOption, own: OwnOption[]): Promise<SlurmOption> {
  if (option.isKnown || option.problem || option.name === ':') return option;
  const meant = (await import('./suggestions.js')).nearest(
    option.name,
    own.map(({ name }) => name),
  );
  return meant ? { ...option, problem: `there is no option --${option.name} (did you mean --${meant}?)` } : option;
}
