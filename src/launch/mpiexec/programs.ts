import { execa } from 'execa';
import type { MpiLibrary } from '../../mpi/library.js';
import { allocationIn } from '../../slurm/allocation.js';
import { tally } from '../../support/arrays.js';
import type { Cache } from '../../support/cache.js';
import { SplaceError } from '../../support/errors.js';
import { findProgram } from '../../support/find-program.js';
import { packagePath } from '../../support/package-path.js';
import { storeLines } from '../hostfiles.js';
import type { RunRequest } from '../request.js';

/** Where the ranks really start: on their planned hosts, or all on this machine. */
export type Where = 'hosts' | 'here';

export interface Mpiexec {
  /** Hydra takes a host that comes back later in its file for another node, so it can start only blocks. */
  startsOnlyBlocks: boolean;
  rankVariable: string;
  /** The words that start a process for each of these hosts, in order. */
  wordsFor(hosts: readonly string[]): string[];
}

/** Debian installs both kinds side by side, so the plain name may belong to the other MPI. */
export async function findMpiexec(
  request: RunRequest,
  cache: Cache,
  { name }: MpiLibrary,
  where: Where,
): Promise<Mpiexec> {
  const { tools, env } = request;
  const isKnown = name !== 'unknown' && name !== 'none';
  const suited = isKnown ? [name === 'openmpi' ? 'mpiexec.openmpi' : 'mpiexec.hydra'] : [];
  const names = tools.mpiexec ? [tools.mpiexec] : ['mpiexec', ...suited, 'mpirun'];
  for (const path of names.flatMap((candidate) => findProgram(candidate, env) ?? [])) {
    const { all = '' } = await execa(path, ['--version'], { all: true, reject: false, stdin: 'ignore' });
    const isOpenMpi = /Open ?(MPI|RTE)/.test(all);
    if (tools.mpiexec || !isKnown || isOpenMpi === (name === 'openmpi'))
      return (isOpenMpi ? openMpi : hydra)(request, cache, path, where);
  }
  throw new SplaceError(`there is no ${names[0]}${isKnown ? ` for ${name}` : ''} on PATH`, {
    hint: 'Name it in SPLACE_MPIEXEC.',
  });
}

function openMpi(request: RunRequest, cache: Cache, path: string, where: Where): Mpiexec {
  const binding = where === 'here' || request.binder !== 'none' ? ['--bind-to', 'none'] : [];
  const placing = (hosts: readonly string[]): string[] =>
    where === 'here' ? [] : ['--map-by', 'seq', '--hostfile', storeLines(cache, request, hosts)];
  return {
    startsOnlyBlocks: false,
    rankVariable: 'OMPI_COMM_WORLD_RANK',
    wordsFor: (hosts) => [path, '--oversubscribe', ...binding, ...placing(hosts), '-n', `${hosts.length}`],
  };
}

function hydra(request: RunRequest, cache: Cache, path: string, where: Where): Mpiexec {
  const throughSrun =
    allocationIn(request.env) && findProgram('srun', request.env)
      ? ['-launcher', 'rsh', '-launcher-exec', packagePath('libexec/srun-shell')]
      : [];
  const launcher = where === 'here' ? ['-launcher', 'fork', '-localhost', '127.0.0.1'] : throughSrun;
  const hostfile = (hosts: readonly string[]): string =>
    storeLines(
      cache,
      request,
      [...tally(hosts)].map(([host, count]) => `${host}:${count}`),
    );
  return {
    startsOnlyBlocks: true,
    rankVariable: 'PMI_RANK',
    wordsFor: (hosts) => [path, ...launcher, '-f', hostfile(hosts), '-n', `${hosts.length}`],
  };
}
