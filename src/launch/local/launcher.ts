import type { MpiLibrary } from '../../mpi/library.js';
import { startingHosts } from '../decision.js';
import type { Invocation, Launcher } from '../launcher.js';
import { openThroughMpiexec } from '../mpiexec/launcher.js';
import { locateProgram, missingProgram } from '../program.js';
import type { RunRequest, Workspace } from '../request.js';
import { readSize, shapeOfSize } from '../without-slurm.js';

/** Starts every rank on this machine, as if it were on its planned node. It is for trying splace out. */
export async function openLocal(request: RunRequest, mpi: MpiLibrary, workspace: Workspace): Promise<Launcher> {
  const shape = shapeOfSize(request, readSize(request, workspace, 'local'));
  const path = locateProgram(request);
  if (path === undefined && request.mode !== 'dry-run') throw missingProgram(request);
  if (mpi.name !== 'unknown' && mpi.name !== 'none') return openThroughMpiexec(request, mpi, workspace, shape, 'here');
  return {
    facts: {
      // Processes that no MPI launcher starts cannot form one world, whatever a setting says of their MPI.
      mpi: { name: 'none' },
      limits: { startsOnlyBlocks: false, binds: false },
      helper: { reason: 'the local launcher needs no helper' },
    },
    probe: async () => ({ shape }),
    commands: (decision, _, [name, ...args]) => ({
      processes: startEach(decision.kind === 'placed' ? startingHosts(decision) : [], [path ?? name, ...args]),
    }),
  };
}

function startEach(hosts: string[], argv: string[]): Invocation[] {
  const started = new Map<string, number>();
  return hosts.map((host, rank) => {
    const localRank = started.get(host) ?? 0;
    started.set(host, localRank + 1);
    // Under Slurm's names, so that a script written for srun works unchanged.
    const env = {
      SLURM_PROCID: `${rank}`,
      SLURM_NTASKS: `${hosts.length}`,
      SLURM_LOCALID: `${localRank}`,
      SLURMD_NODENAME: host,
    };
    return { argv, env };
  });
}
