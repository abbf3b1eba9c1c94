import { InputError } from '../support/errors.js';
import { type OptionSpec, type Scope, SRUN_OPTIONS } from './option-table.js';

export interface SlurmOption {
  /** The full long name, however it was typed. */
  name: string;
  value?: string;
  scope: Scope;
  /** Unset for an option that our table of srun's does not have. */
  isKnown?: true;
  /** What to pass on: the user's own words, with abbreviations and runs of letters spelled out. */
  words: string[];
}

export type NamedValue = Pick<SlurmOption, 'name' | 'value'>;

export interface CommandLine {
  /** Our own options, each as `--name` or `--name=value`. */
  own: string[];
  options: SlurmOption[];
  /** The program and its arguments, untouched. */
  command: string[];
}

export type OwnOption = Omit<OptionSpec, 'scope'>;

/** Parses as srun does. The first word that is no option, or `--`, starts the program. */
export function parseCommandLine(argv: readonly string[], ownOptions: readonly OwnOption[]): CommandLine {
  const line: CommandLine = { own: [], options: [], command: [...argv] };
  const rest = line.command;
  const take = (spec: OwnOption | OptionSpec, typed: string, attached: string | undefined, glue: string): void => {
    if (spec.value === 'none' && attached !== undefined) throw new InputError(`${typed} takes no value`);
    const follows = spec.value === 'required' && attached === undefined;
    const value = follows ? rest.shift() : attached;
    if (follows && value === undefined) throw new InputError(`${typed} needs a value`);
    const words = value === undefined ? [typed] : follows ? [typed, value] : [typed + glue + value];
    if ('scope' in spec) line.options.push({ name: spec.name, value, scope: spec.scope, isKnown: true, words });
    else line.own.push(value === undefined ? `--${spec.name}` : `--${spec.name}=${value}`);
  };
  // A colon between options separates the parts of a heterogeneous step.
  while (rest.length > 0 && /^(-.|:$)/s.test(rest[0])) {
    const [word] = rest.splice(0, 1);
    if (word === '--') break;
    const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const spec = name === undefined ? undefined : findLong(name, ownOptions);
    if (spec) take(spec, `--${spec.name}`, attached, '=');
    else if (name !== undefined || word === ':')
      line.options.push({ name: name ?? word, scope: 'step', words: [word] });
    else for (const [letter, value] of splitLetters(word, ownOptions)) take(letter, `-${letter.letter}`, value, '');
  }
  return line;
}

/** The value of the last of these options, as a later option overrides an earlier one. */
export function lastValue(options: readonly NamedValue[], ...names: string[]): string | undefined {
  return options.findLast(({ name }) => names.includes(name))?.value;
}

export function hasOption(options: readonly NamedValue[], ...names: string[]): boolean {
  return options.some(({ name }) => names.includes(name));
}

export function wordsOf(options: readonly SlurmOption[]): string[] {
  return options.flatMap(({ words }) => words);
}

/** Slurm's names come first, so that an abbreviation that srun accepts means the same here. */
function findLong(name: string, ownOptions: readonly OwnOption[]): OwnOption | undefined {
  const exact = [...SRUN_OPTIONS, ...ownOptions].find((spec) => spec.name === name);
  if (exact) return exact;
  for (const table of [SRUN_OPTIONS, ownOptions]) {
    const matches = table.filter((spec) => spec.name.startsWith(name));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1)
      throw new InputError(`--${name} could be ${matches.map((spec) => `--${spec.name}`).join(' or ')}`);
  }
  return undefined;
}

function splitLetters(word: string, ownOptions: readonly OwnOption[]): [OwnOption, string | undefined][] {
  const found: [OwnOption, string | undefined][] = [];
  for (let index = 1; index < word.length; index++) {
    const spec = [...SRUN_OPTIONS, ...ownOptions].find(({ letter }) => letter === word[index]);
    if (spec === undefined) throw new InputError(`srun has no option -${word[index]}`);
    if (spec.value !== 'none') return [...found, [spec, word.slice(index + 1) || undefined]];
    found.push([spec, undefined]);
  }
  return found;
}
