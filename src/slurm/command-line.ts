import { InputError } from '../support/errors.js';
import { type OptionSpec, type Scope, SRUN_OPTIONS } from './option-table.js';

export interface SlurmOption {
  /** The full long name, however it was typed. */
  name: string;
  value?: string;
  scope: Scope;
  /** Unset for an option that is neither in our table of srun's nor a plugin's. */
  isKnown?: true;
  /** Why srun may well refuse it. */
  problem?: string;
  /** Set where it was not typed, but comes from this variable. */
  variable?: string;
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
  /** Set if a word was not the full name of a known option, so that the site's own options could change its meaning. */
  isDoubtful?: true;
}

export type OwnOption = Omit<OptionSpec, 'scope'>;

/** Parses as srun does. The first word that is no option, or `--`, starts the program. */
export function parseCommandLine(
  argv: readonly string[],
  ownOptions: readonly OwnOption[],
  slurmOptions: readonly OptionSpec[] = SRUN_OPTIONS,
): CommandLine {
  const line: CommandLine = { own: [], options: [], command: [...argv] };
  const rest = line.command;
  const keep = (word: string, name: string, problem?: string): void => {
    line.options.push({ name, scope: 'step', words: [word], ...(problem && { problem }) });
    if (word !== ':') line.isDoubtful = true;
  };
  const take = (spec: OwnOption | OptionSpec, typed: string, attached: string | undefined, glue: string): void => {
    const follows = spec.value === 'required' && attached === undefined;
    const value = follows ? rest.shift() : attached;
    const words = value === undefined ? [typed] : follows ? [typed, value] : [typed + glue + value];
    const isMisused = spec.value === 'none' ? value !== undefined : follows && value === undefined;
    const problem = isMisused ? `${typed} ${follows ? 'needs a' : 'takes no'} value` : undefined;
    if ('scope' in spec && problem) keep(words[0], spec.name, problem);
    else if ('scope' in spec)
      line.options.push({ name: spec.name, value, scope: spec.scope, words, ...(!spec.isNew && { isKnown: true }) });
    else if (problem) throw new InputError(problem);
    else line.own.push(value === undefined ? `--${spec.name}` : `--${spec.name}=${value}`);
  };
  const specs = [...slurmOptions, ...ownOptions];
  // A colon between options separates the parts of a heterogeneous step.
  while (rest.length > 0 && /^(-.|:$)/s.test(rest[0])) {
    const [word] = rest.splice(0, 1);
    if (word === '--') break;
    const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (word === ':') keep(word, word);
    else if (name === undefined) {
      for (const [spec, text] of splitLetters(word, specs)) {
        if (spec) take(spec, `-${spec.letter}`, text, '');
        else keep(`-${text}`, `-${text}`, `srun has no option -${text?.[0]}`);
      }
    } else {
      const matches = matchLong(name, [slurmOptions, ownOptions]);
      if (matches[0]?.name !== name) line.isDoubtful = true;
      if (matches.length === 1) take(matches[0], `--${matches[0].name}`, attached, '=');
      else keep(word, name, matches[0] && `--${name} could be ${matches.map((spec) => `--${spec.name}`).join(' or ')}`);
    }
  }
  return line;
}

/** For the commands that hand no line to srun, which would have refused it. */
export function refuseMalformed(options: readonly SlurmOption[]): void {
  const problem = options.find((option) => option.problem)?.problem;
  if (problem) throw new InputError(problem);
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
function matchLong(name: string, tables: (readonly OwnOption[])[]): OwnOption[] {
  const exact = tables.flat().find((spec) => spec.name === name);
  if (exact) return [exact];
  return (
    tables.map((table) => table.filter((spec) => spec.name.startsWith(name))).find(({ length }) => length > 0) ?? []
  );
}

/** Each letter's option, with the rest of the word if that is its value. A letter that has none ends the list. */
function splitLetters(word: string, specs: readonly OwnOption[]): [OwnOption | undefined, string | undefined][] {
  const found: [OwnOption, undefined][] = [];
  for (let index = 1; index < word.length; index++) {
    const spec = specs.find(({ letter }) => letter === word[index]);
    if (spec === undefined) return [...found, [undefined, word.slice(index)]];
    if (spec.value !== 'none') return [...found, [spec, word.slice(index + 1) || undefined]];
    found.push([spec, undefined]);
  }
  return found;
}
