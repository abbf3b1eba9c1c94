import { hasOption, lastValue, type SlurmOption } from '../slurm/command-line.js';
import { SRUN_OPTIONS } from '../slurm/option-table.js';
import { InputError } from '../support/errors.js';
import { isText } from '../support/exact-text.js';
import { findProgram } from '../support/find-program.js';
import type { RunRequest } from './request.js';

/** As much of a request as it takes to find its program. */
export type Program = Pick<RunRequest, 'line' | 'env'>;

/** As srun looks for it: on PATH, and then in the working folder. */
export function locateProgram({ line: { command, options }, env }: Program): string | undefined {
  if (command.length === 0) return undefined;
  const cwd = lastValue(options, 'chdir');
  return findProgram(command[0], env, cwd) ?? findProgram(`./${command[0]}`, env, cwd);
}

/** The options of Slurm itself, pyxis, Shifter, uenv and the Container Engine. A job passes its own on in variables. */
const CONTAINER_OPTION = /^(container|(image|uenv|environment)$)/;
const CONTAINER_VARIABLE = /^S(RUN|LURM)_CONTAINER$|SLURM_SPANK_OPTION_\w+?_(container|(image|uenv|environment)$)/;

export function usesContainer({ line, env }: Program): boolean {
  return (
    line.options.some(({ name }) => CONTAINER_OPTION.test(name)) ||
    Object.keys(env).some((name) => CONTAINER_VARIABLE.test(name))
  );
}

/** Any plugin's option may give the tasks other files than we have. */
export function mayRunElsewhere(program: Program): boolean {
  const isPlugins = ({ name }: SlurmOption): boolean => !SRUN_OPTIONS.some((spec) => spec.name === name);
  const isInherited = Object.keys(program.env).some((name) => /SLURM_SPANK_OPTION_(?!splace_)/.test(name));
  return usesContainer(program) || isInherited || program.line.options.some(isPlugins);
}

export function usesBroadcast({ line, env }: Program): boolean {
  return hasOption(line.options, 'bcast') || Boolean(env.SLURM_BCAST);
}

export function missingProgram({ line }: Program): InputError {
  return new InputError(`there is no program ${line.command[0]} that can be run`);
}

/** A path from the working folder names the same file on every node. Any other may exist on the nodes alone. */
export function isSurelyMissing(program: Program): boolean {
  const { command, options } = program.line;
  const isRelativePath = /^[^/]+\//.test(command[0]);
  const isElsewhere =
    mayRunElsewhere(program) ||
    hasOption(options, 'chdir') ||
    Boolean(program.env.SLURM_WORKING_DIR ?? program.env.SLURM_REMOTE_CWD);
  // Node cannot name a file whose path is not UTF-8.
  const canLook = isText(command[0]) && !process.cwd().includes('\ufffd');
  return isRelativePath && !isElsewhere && canLook && locateProgram(program) === undefined;
}

/** The command for `env` to run. Unlike srun, it does not look in the working folder, and takes a name with `=` for a variable. */
export function commandForEnv(program: Program): string[] {
  const [name, ...words] = program.line.command;
  const path = name.includes('/') || findProgram(name, program.env) ? name : (locateProgram(program) ?? name);
  return [...(path.includes('=') ? ['sh', '-c', 'exec "$0" "$@"'] : []), path, ...words];
}
