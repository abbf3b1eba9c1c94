import { findMarks, inspectProgram, type MpiLibrary, NAMED, UNKNOWN } from '../mpi/library.js';
import { COLLECTIVE_NAMES, type CollectiveName } from '../schedule/names.js';
import { hasOption, lastValue } from '../slurm/command-line.js';
import { InputError } from '../support/errors.js';
import { findProgram } from '../support/find-program.js';
import type { Program } from './job.js';

export type { MpiLibrary };

/** Recognises the MPI that a program is linked with. The `mpi` setting names it where that fails. */
export async function recogniseMpi(job: Program): Promise<MpiLibrary> {
  const path = locateProgram(job);
  const found = path === undefined || usesContainer(job) ? UNKNOWN : await inspectProgram(path, job.env);
  return found.name === 'unknown' && job.tools.mpi ? { ...found, ...NAMED[job.tools.mpi] } : found;
}

/** The collectives that the program itself, and not just a library of it, names in C or in Fortran. */
export async function collectivesNamedBy(job: Program): Promise<CollectiveName[]> {
  const path = locateProgram(job);
  const marksOf = (name: string): string[] =>
    name.startsWith('neighbor')
      ? [name.slice(1).replace('-', '_')]
      : [`mpi_${name}`, `MPI_${name[0].toUpperCase()}${name.slice(1)}`];
  // The names of imports come first in the file.
  const found = path === undefined ? undefined : await findMarks(path, COLLECTIVE_NAMES.flatMap(marksOf), 2 ** 24);
  return COLLECTIVE_NAMES.filter((name) => marksOf(name).some((mark) => found?.has(mark)));
}

/** As srun looks for it: on PATH, and then in the working folder. */
export function locateProgram({ line: { command, options }, env }: Program): string | undefined {
  const cwd = lastValue(options, 'chdir');
  return findProgram(command[0], env, cwd) ?? findProgram(`./${command[0]}`, env, cwd);
}

export function usesContainer({ line, env }: Program): boolean {
  return line.options.some(({ name }) => name.startsWith('container')) || Boolean(env.SRUN_CONTAINER);
}

export function missingProgram({ line }: Program): InputError {
  return new InputError(`there is no program ${line.command[0]} that can be run`);
}

/** A path from the working folder names the same file on every node. Any other may exist on the nodes alone. */
export function isSurelyMissing(job: Program): boolean {
  const { command, options } = job.line;
  const isRelativePath = /^[^/]+\//.test(command[0]);
  return isRelativePath && !usesContainer(job) && !hasOption(options, 'chdir') && locateProgram(job) === undefined;
}
