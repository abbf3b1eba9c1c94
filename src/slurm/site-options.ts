// Asks the site's own srun which options it has, since versions differ and plugins add more.
import { execa } from 'execa';
import type { Fact } from '../support/fact.js';
import { type OptionSpec, SRUN_OPTIONS } from './option-table.js';
import { releaseOf } from './versions.js';

const PLUGINS_HEADING = /^Options provided by plugins:/m;

export type ListedOption = Omit<OptionSpec, 'scope'>;

/** What a command's `--help` lists. Slurm leaves some of its own options out. */
export function readHelp(text: string): { own: ListedOption[]; plugins: ListedOption[] } {
  const [own, plugins = ''] = text.split(PLUGINS_HEADING);
  const read = (part: string): ListedOption[] =>
    [...part.matchAll(/^ {2}(?:-(\w),? | {4})--([\w-]+)(\[?=)?/gm)].map(([, letter, name, mark]) => ({
      name,
      letter,
      value: mark === undefined ? 'none' : mark === '=' ? 'required' : 'optional',
    }));
  return { own: read(own), plugins: read(plugins.split(/^\S/m)[0]) };
}

/** The options by which this site's srun would parse these words. */
export async function querySiteOptions(argv: readonly string[]): Promise<OptionSpec[]> {
  const [srun, salloc] = await Promise.all(
    ['srun', 'salloc'].map(async (name) => readHelp((await probe(name, ['--help'])).stdout)),
  );
  const typed = argv.flatMap((word) => /^--([^=]+)/.exec(word)?.[1] ?? []);
  const isTyped = ({ name }: ListedOption): boolean => typed.some((start) => name.startsWith(start));
  const plugins = srun.plugins.filter((option) => isTyped(option) && !option.name.startsWith('splace-'));
  const specs = plugins.map(async ({ name, value }): Promise<OptionSpec> => {
    // Help shows a value that may be left out just as it shows one that may not.
    const mayBeBare =
      value === 'required' && !(await probe('srun', [`--${name}`])).stderr.includes('requires an argument');
    return {
      name,
      value: mayBeBare ? 'optional' : value,
      scope: salloc.plugins.some((option) => option.name === name) ? 'both' : 'step',
    };
  });
  const listed = new Set(srun.own.map(({ name }) => name));
  // An abbreviation that fits one listed option does not become ambiguous through the options of other versions.
  const isShadowed = ({ name }: OptionSpec): boolean =>
    !listed.has(name) &&
    !typed.includes(name) &&
    typed.some(
      (start) => name.startsWith(start) && [...listed].filter((other) => other.startsWith(start)).length === 1,
    );
  const newer = srun.own.filter(({ name }) => name !== 'help' && !SRUN_OPTIONS.some((spec) => spec.name === name));
  return [
    ...SRUN_OPTIONS.filter((spec) => !isShadowed(spec)),
    ...newer.map((option): OptionSpec => ({ ...option, scope: 'step', isNew: true })),
    ...(await Promise.all(specs)),
  ];
}

export const UNCONFIGURED = "srun cannot read Slurm's configuration";

/** Has srun read these options and the environment, and start nothing. Gives its release if it takes them. */
export async function releaseIfAccepted(words: readonly string[]): Promise<Fact<number>> {
  const { stdout, stderr, failed } = await probe('srun', [...words, '--version']);
  const release = releaseOf(/^\S*slurm\S* (\d.*)$/m.exec(stdout)?.[1] ?? '');
  if (release && !failed) return { value: release };
  const isUnconfigured = /configuration (file|source)|s_p_parse_file/.test(stderr);
  return { reason: isUnconfigured ? UNCONFIGURED : 'srun does not take these options' };
}

async function probe(command: string, args: string[]): Promise<{ stdout: string; stderr: string; failed: boolean }> {
  const {
    stdout = '',
    stderr = '',
    failed,
  } = await execa(command, args, {
    env: { LC_ALL: 'C', COLUMNS: '200' },
    reject: false,
    stdin: 'ignore',
    timeout: 20_000,
  });
  return { stdout, stderr, failed };
}
