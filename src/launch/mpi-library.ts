import { createReadStream } from 'node:fs';
import { execa } from 'execa';
import { InputError } from '../input/errors.js';
import { COLLECTIVE_NAMES, type CollectiveName } from '../schedule/names.js';
import { hasOption, lastValue } from '../slurm/command-line.js';
import { findProgram } from '../support/find-program.js';
import type { MpiName } from './choices.js';
import type { Program } from './job.js';

/** How a program's MPI finds its peers. `unknown` covers wrappers, and MPIs whose start-up the site has arranged. */
export interface MpiLibrary {
  name: MpiName | 'unknown';
  protocol?: 'pmi1' | 'pmi2' | 'pmix';
  /** The shared library, where the program itself links it. */
  path?: string;
  isStatic?: boolean;
}

const NAMED: Record<MpiName, MpiLibrary> = {
  mpich: { name: 'mpich', protocol: 'pmi1' },
  mvapich: { name: 'mvapich', protocol: 'pmi2' },
  openmpi: { name: 'openmpi', protocol: 'pmix' },
  none: { name: 'none' },
};
const UNKNOWN: MpiLibrary = { name: 'unknown' };
const MARKS = ['I_MPI_PMI_LIBRARY', 'OMPI_MCA_', 'MV2_', 'MVP_', 'MPIR_CVAR_', 'fullinit', 'cmd=init pmi_version'];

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

export async function inspectProgram(program: string, env: NodeJS.ProcessEnv): Promise<MpiLibrary> {
  const { stdout = '', stderr = '' } = await execa('ldd', [program], {
    env: { ...env, LC_ALL: 'C' },
    reject: false,
    stdin: 'ignore',
  });
  const linked = [...stdout.matchAll(/^\s*(\S+) => (\/.*) \(0x/gm)].map(([, name, path]) => ({ name, path }));
  const library = linked.find(({ name }) => /^lib(mpi|mpich)\.so/.test(name));
  const isStatic = /not a dynamic|statically linked/.test(stdout + stderr);
  const marks = library || isStatic ? await findMarks(library?.path ?? program, MARKS) : new Set<string>();
  const links = (pattern: RegExp): boolean => linked.some(({ name }) => pattern.test(name));
  return { ...identify(marks, links), path: library?.path, isStatic: isStatic && marks.size > 0 };
}

function identify(marks: Set<string>, links: (pattern: RegExp) => boolean): MpiLibrary {
  if (marks.has('I_MPI_PMI_LIBRARY')) return UNKNOWN;
  if (links(/^libopen-pal/) || (marks.has('OMPI_MCA_') && !marks.has('MPIR_CVAR_'))) return NAMED.openmpi;
  if (!marks.has('MPIR_CVAR_')) return UNKNOWN;
  const name = marks.has('MV2_') || marks.has('MVP_') ? 'mvapich' : 'mpich';
  // A library that can speak both versions of PMI is taken to speak the second, which is the safe mistake.
  if (links(/^libpmi2\./) || marks.has('fullinit')) return { name, protocol: 'pmi2' };
  if (marks.has('cmd=init pmi_version')) return { name, protocol: 'pmi1' };
  return links(/^libpmix\./) ? { name, protocol: 'pmix' } : { name };
}

/** Searches a binary piece by piece, since a static program can be gigabytes. A script gives nothing. */
async function findMarks(path: string, marks: string[], end?: number): Promise<Set<string>> {
  const found = new Set<string>();
  let tail: Buffer | undefined;
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 22, end }) as AsyncIterable<Buffer>) {
      if (tail === undefined && chunk.toString('latin1', 0, 4) !== '\x7fELF') break;
      const bytes = Buffer.concat(tail ? [tail, chunk] : [chunk]);
      for (const mark of marks) if (!found.has(mark) && bytes.includes(mark)) found.add(mark);
      tail = bytes.subarray(-32);
    }
  } catch {
    // A program may be executable without being readable.
  }
  return found;
}
