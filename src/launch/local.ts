import { hostsOf } from '../plan/plan.js';
import { choosePlan } from './applied-plan.js';
import { carryOut } from './carry-out.js';
import type { Invocation, Job } from './job.js';
import { locateProgram, missingProgram, recogniseMpi } from './mpi-library.js';
import { startThroughMpiexec } from './mpiexec.js';
import { runtimeFor } from './runtime/library.js';
import { preload } from './runtime/preload.js';
import { readRequest, shapeOfRequest } from './without-slurm.js';

/** Starts every rank on this machine, as if it were on its planned node. It is for trying splace out. */
export async function launchLocally(job: Job): Promise<number> {
  const shape = shapeOfRequest(job, readRequest(job, 'local'));
  const program = locateProgram(job);
  if (program === undefined && !job.dryRun) throw missingProgram(job);
  const library = await recogniseMpi(job);
  if (library.name !== 'unknown' && library.name !== 'none') return startThroughMpiexec(job, library, shape, 'here');
  const runtime = runtimeFor(job, library, 'the program is not known to use MPI');
  const applied = await choosePlan(job, { ...shape, binding: { binder: 'none' } }, () => undefined, runtime);
  const hosts = hostsOf(applied.plan);
  const [name, ...args] = (await preload(job, runtime, applied)).command;
  const started = new Map<string, number>();
  const processes = hosts.map((host, rank): Invocation => {
    const localRank = started.get(host) ?? 0;
    started.set(host, localRank + 1);
    // Under Slurm's names, so that a script written for srun works unchanged.
    const env = {
      SLURM_PROCID: `${rank}`,
      SLURM_NTASKS: `${hosts.length}`,
      SLURM_LOCALID: `${localRank}`,
      SLURMD_NODENAME: host,
    };
    return { argv: [program ?? name, ...args], env };
  });
  return carryOut(job, { ...applied, processes });
}
