import type { Command } from '@oclif/core';
import { type CommandLine, hasOption, type OwnOption } from '../slurm/command-line.js';
import { parseWithSpellings } from '../slurm/spellings.js';

/** Splits a line that mixes a command's own flags with Slurm's options. Gives nothing if it asks for help. */
export function splitLine(argv: string[], flags: Command.Class['flags']): CommandLine | undefined {
  const own = Object.entries(flags).map(
    ([name, { type, char }]): OwnOption => ({ name, letter: char, value: type === 'boolean' ? 'none' : 'required' }),
  );
  const line = parseWithSpellings(argv, [{ name: 'help', letter: 'h', value: 'none' }, ...own]);
  if (line.own.includes('--help')) return undefined;
  // The quiet option is Slurm's as well, so it was taken for one of those.
  return hasOption(line.options, 'quiet') ? { ...line, own: [...line.own, '--quiet'] } : line;
}
