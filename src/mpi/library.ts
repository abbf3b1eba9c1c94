import { createReadStream } from 'node:fs';
import { execa } from 'execa';

export const MPI_NAMES = ['mpich', 'mvapich', 'openmpi', 'none'] as const;
export type MpiName = (typeof MPI_NAMES)[number];

/** How a program's MPI finds its peers. `unknown` covers wrappers, and MPIs whose start-up the site has arranged. */
export interface MpiLibrary {
  name: MpiName | 'unknown';
  protocol?: 'pmi1' | 'pmi2' | 'pmix';
  /** The shared library, where the program itself links it. */
  path?: string;
  isStatic?: boolean;
}

export const NAMED: Record<MpiName, MpiLibrary> = {
  mpich: { name: 'mpich', protocol: 'pmi1' },
  mvapich: { name: 'mvapich', protocol: 'pmi2' },
  openmpi: { name: 'openmpi', protocol: 'pmix' },
  none: { name: 'none' },
};
export const UNKNOWN: MpiLibrary = { name: 'unknown' };
const MARKS = ['I_MPI_PMI_LIBRARY', 'OMPI_MCA_', 'MV2_', 'MVP_', 'MPIR_CVAR_', 'fullinit', 'cmd=init pmi_version'];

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
export async function findMarks(path: string, marks: string[], end?: number): Promise<Set<string>> {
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
