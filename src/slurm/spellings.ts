import { excerpt, InputError } from '../support/errors.js';
import { type CommandLine, type OwnOption, parseCommandLine } from './command-line.js';
import { type OptionSpec, SRUN_OPTIONS } from './option-table.js';

const THESIS_OPTIONS: OwnOption[] = [
  { name: 'metis-file', value: 'required' },
  { name: 'avoid-path-conflict', value: 'optional' },
];

/**
 * Parses a line that may also spell our options as the SPANK plugin does (`--splace-pattern`), or as Subramoni (2013)
 * did in his patched Slurm, which stock Slurm must never see.
 */
export function parseWithSpellings(
  argv: readonly string[],
  ownOptions: readonly OwnOption[],
  slurmOptions: readonly OptionSpec[] = SRUN_OPTIONS,
): CommandLine {
  const prefixed = ownOptions.map(({ name, value }) => ({ name: `splace-${name}`, value }));
  // batch had --parsable before srun did. Only --quiet is meant for both.
  const others = slurmOptions.filter(({ name }) => name === 'quiet' || !ownOptions.some((own) => own.name === name));
  const { own, options, ...rest } = parseCommandLine(argv, [...ownOptions, ...THESIS_OPTIONS, ...prefixed], others);
  const nameOf = (word: string): string => word.split('=')[0];
  // The plugin repeats what srun inherited, and a later value overrides it.
  const latest = own.filter(
    (word, index) =>
      !word.startsWith('--splace-') || !own.slice(index + 1).some((later) => nameOf(later) === nameOf(word)),
  );
  return {
    own: latest.flatMap(respell),
    options: options.filter(({ name, value }) => name !== 'distribution' || value !== 'pt2pt'),
    ...rest,
  };
}

function respell(word: string): string[] {
  if (!word.startsWith('--avoid-path-conflict'))
    return [word.replace(/^--splace-/, '--').replace(/^--metis-file=/, '--pattern=')];
  const [, conflicts = '1'] = word.split('=');
  if (conflicts !== '0' && conflicts !== '1')
    throw new InputError(`--avoid-path-conflict is 0 or 1, not ${excerpt(conflicts)}`);
  return conflicts === '1' ? ['--strategy=conflict-free'] : [];
}
