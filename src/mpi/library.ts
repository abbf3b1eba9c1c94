import { createReadStream, existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { isCrayMpi } from './cray-rank-order.js';
import { isOpenMpProgram } from './openmp.js';

export const MPI_NAMES = ['mpich', 'mvapich', 'openmpi', 'none'] as const;
export type MpiName = (typeof MPI_NAMES)[number];

/** How a program's MPI finds its peers. `unknown` covers wrappers, and MPIs whose start-up the site has arranged. */
export interface MpiLibrary {
  name: MpiName | 'unknown';
  protocol?: 'pmi1' | 'pmi2' | 'pmix';
  /** The shared library, where the program itself links it. */
  path?: string;
  isStatic?: boolean;
  /** Which of the variables for binding it reads. Unset unless the program itself is known to have this library. */
  reads?: string[];
  /** The UCX that it links. */
  ucxPath?: string;
  /** Open MPI's lowest library, which knows where it is installed. */
  opalPath?: string;
  /** It is Cray's MPI, which numbers ranks by a file if it is told to. */
  readsRankOrder?: boolean;
  /** The program itself is an OpenMP program, with or without MPI. */
  isOpenMp?: boolean;
}

export const NAMED: Record<MpiName, MpiLibrary> = {
  mpich: { name: 'mpich', protocol: 'pmi1' },
  mvapich: { name: 'mvapich', protocol: 'pmi2' },
  openmpi: { name: 'openmpi', protocol: 'pmix' },
  none: { name: 'none' },
};
export const UNKNOWN: MpiLibrary = { name: 'unknown' };
const MARKS = ['I_MPI_PMI_LIBRARY', 'OMPI_MCA_', 'MV2_', 'MVP_', 'MPIR_CVAR_', 'fullinit', 'cmd=init pmi_version'];
/** MVAPICH 2 has the first pair and 3 the second. Version 4 has neither. */
const OWN_VARIABLES = ['MV2_IBA_HCA', 'MV2_ENABLE_AFFINITY', 'MVP_IBA_HCA', 'MVP_ENABLE_AFFINITY'];
/** Every build of MPICH names OFI's variables, so the calls into UCX and libfabric tell which it uses. */
const [UCX_CALL, OFI_CALL, OFI_NIC] = ['ucp_init_version', 'fi_getinfo', 'MPIR_CVAR_CH4_OFI_PREF_NIC'];
const ALL_MARKS = [...MARKS, ...OWN_VARIABLES, UCX_CALL, OFI_CALL, OFI_NIC];

export async function inspectProgram(program: string, env: NodeJS.ProcessEnv): Promise<MpiLibrary> {
  const { stdout = '', stderr = '' } = await execa('ldd', [program], {
    env: { ...env, LC_ALL: 'C' },
    reject: false,
    stdin: 'ignore',
  });
  const linked = [...stdout.matchAll(/^\s*(\S+) => (\/.*) \(0x/gm)].map(([, name, path]) => ({ name, path }));
  const library = linked.find(({ name }) => /^lib(mpi|mpich)\.so/.test(name));
  const isStatic = /not a dynamic|statically linked/.test(stdout + stderr);
  const marks = library || isStatic ? await findMarks(library?.path ?? program, ALL_MARKS) : new Set<string>();
  const links = (pattern: RegExp): boolean => linked.some(({ name }) => pattern.test(name));
  const found = identify(marks, links);
  return {
    ...found,
    path: library?.path,
    isStatic: isStatic && MARKS.some((mark) => marks.has(mark)),
    reads: found.name === 'unknown' ? undefined : variablesRead(marks, library?.path),
    ucxPath: linked.find(({ name }) => name.startsWith('libucs.'))?.path,
    opalPath: linked.find(({ name }) => name.startsWith('libopen-pal'))?.path,
    ...(linked.some(isCrayMpi) && { readsRankOrder: true }),
    isOpenMp: await isOpenMpProgram(program),
  };
}

function variablesRead(marks: Set<string>, library?: string): string[] {
  // Open MPI may keep its UCX module in a folder beside the library.
  const hasUcxModule = ['openmpi', 'openmpi3'].some(
    (folder) => library && existsSync(join(dirname(realpathSync(library)), folder, 'mca_pml_ucx.so')),
  );
  return [
    ...OWN_VARIABLES.filter((name) => marks.has(name)),
    ...(marks.has(UCX_CALL) || (hasUcxModule && !marks.has('MPIR_CVAR_')) ? ['UCX_NET_DEVICES'] : []),
    ...(marks.has(OFI_CALL) && marks.has(OFI_NIC) ? [OFI_NIC] : []),
  ];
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
