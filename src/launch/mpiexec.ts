import { execa } from 'execa';
import { SplaceError } from '../input/errors.js';
import { readHostfile } from '../input/hostfile.js';
import { readSource } from '../input/source.js';
import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import { hostsOf } from '../plan/plan.js';
import { type Allocation, allocationIn } from '../slurm/allocation.js';
import { checkFit, layOutStep, sizeStep } from '../slurm/step-layout.js';
import type { StepRequest } from '../slurm/step-request.js';
import { groupBy, sum, tally } from '../support/arrays.js';
import { findProgram } from '../support/find-program.js';
import { packagePath } from '../support/package-path.js';
import { choosePlan } from './applied-plan.js';
import { carryOut } from './foreground.js';
import { storeLines } from './hostfiles.js';
import type { Job, Launch } from './job.js';
import { isSurelyMissing, type MpiLibrary, missingProgram, recogniseMpi } from './mpi-library.js';
import { isInBlocks, pmiMapping } from './pmi-mapping.js';
import { buildRankHelper, helperWords } from './rank-helper.js';
import { readRequest, shapeOfRequest } from './without-slurm.js';

/** Where the ranks really start: on their planned hosts, or all on this machine. */
type Where = 'hosts' | 'here';

/** Starts the job with MPICH's Hydra or Open MPI's mpirun, on the nodes of the current job or on those named. */
export async function launchWithMpiexec(job: Job): Promise<number> {
  const allocation = allocationIn(job.env) ?? pbsAllocationIn(job.env);
  const request = readRequest(job, 'mpiexec', allocation ? ['exclude', 'relative', 'overcommit'] : []);
  if (!job.dryRun && isSurelyMissing(job)) throw missingProgram(job);
  const library = await recogniseMpi(job);
  if (allocation) return startThroughMpiexec(job, library, shapeWithin(job, request, allocation), 'hosts');
  // A host that only a topology or a stored plan names is not one that the user has asked us to log in to.
  if (request.hosts === undefined) job.notices.inform('no --nodelist is given, so all ranks start on this machine');
  return startThroughMpiexec(job, library, shapeOfRequest(job, request), request.hosts ? 'hosts' : 'here');
}

export async function startThroughMpiexec(
  job: Job,
  library: MpiLibrary,
  shape: JobShape,
  where: Where,
): Promise<number> {
  const { path, isOpenMpi } = await findMpiexec(job, library);
  return carryOut(
    job,
    await (isOpenMpi ? throughOpenMpi(job, path, shape, where) : throughHydra(job, path, shape, where, library)),
  );
}

async function throughOpenMpi(job: Job, mpiexec: string, shape: JobShape, where: Where): Promise<Launch> {
  const applied = await choosePlan(job, shape, () => undefined);
  const hosts = hostsOf(applied.plan);
  const placing = where === 'here' ? ['--bind-to', 'none'] : ['--map-by', 'seq', '--hostfile', storeLines(job, hosts)];
  const argv = [mpiexec, '--oversubscribe', ...placing, '-n', `${hosts.length}`, ...job.line.command];
  return { ...applied, processes: [{ argv, env: {} }] };
}

/**
 * Hydra takes a host that comes back later in its file for another node. So it starts plain blocks, and the helper
 * gives each process the rank that the plan has in that slot.
 */
async function throughHydra(
  job: Job,
  mpiexec: string,
  shape: JobShape,
  where: Where,
  library: MpiLibrary,
): Promise<Launch> {
  const helper = await buildRankHelper(job);
  const applied = await choosePlan(job, shape, (hosts) => {
    if (isInBlocks(hosts)) return undefined;
    if (helper.path === undefined) return helper.problem;
    return library.protocol === 'pmi1' || pmiMapping(hosts) ? undefined : 'the node mapping is too long for PMI-2';
  });
  const hosts = hostsOf(applied.plan);
  const blocks = groupBy(hosts.keys(), (rank) => hosts[rank]);
  const hostfile = storeLines(
    job,
    [...blocks].map(([host, ranks]) => `${host}:${ranks.length}`),
  );
  const relay =
    helper.path && !isInBlocks(hosts)
      ? helperWords(helper.path, hosts, `--ranks=${storeLines(job, [...blocks.values()].flat().map(String))}`)
      : [];
  const argv = [
    mpiexec,
    ...hydraLauncher(job, where),
    '-f',
    hostfile,
    '-n',
    `${hosts.length}`,
    ...relay,
    ...job.line.command,
  ];
  return { ...applied, processes: [{ argv, env: {} }] };
}

function hydraLauncher({ env }: Job, where: Where): string[] {
  if (where === 'here') return ['-launcher', 'fork', '-localhost', '127.0.0.1'];
  return allocationIn(env) && findProgram('srun', env)
    ? ['-launcher', 'rsh', '-launcher-exec', packagePath('libexec/srun-shell')]
    : [];
}

/** Debian installs both kinds side by side, so the plain name may belong to the other MPI. */
async function findMpiexec({ tools, env }: Job, { name }: MpiLibrary): Promise<{ path: string; isOpenMpi: boolean }> {
  const isKnown = name !== 'unknown' && name !== 'none';
  const suited = isKnown ? [name === 'openmpi' ? 'mpiexec.openmpi' : 'mpiexec.hydra'] : [];
  const names = tools.mpiexec ? [tools.mpiexec] : ['mpiexec', ...suited, 'mpirun'];
  for (const path of names.flatMap((candidate) => findProgram(candidate, env) ?? [])) {
    const { all = '' } = await execa(path, ['--version'], { all: true, reject: false, stdin: 'ignore' });
    const isOpenMpi = /Open ?(MPI|RTE)/.test(all);
    if (tools.mpiexec || !isKnown || isOpenMpi === (name === 'openmpi')) return { path, isOpenMpi };
  }
  throw new SplaceError(`there is no ${names[0]}${isKnown ? ` for ${name}` : ''} on PATH`, {
    hint: 'Name it in SPLACE_MPIEXEC.',
  });
}

function shapeWithin({ storedPlan }: Job, request: StepRequest, allocation: Allocation): JobShape {
  if (storedPlan) {
    checkFit(storedPlan.nodes, request, allocation);
    return shapeOfSlots(storedPlan.nodes);
  }
  const { ranks, nodes, required, optional } = sizeStep(request, allocation);
  return shapeOfSlots(layOutStep(request, allocation, [...required, ...optional].slice(0, nodes), ranks));
}

/** PBS lists a host once for each rank that it may take. */
function pbsAllocationIn(env: NodeJS.ProcessEnv): Allocation | undefined {
  if (!env.PBS_NODEFILE) return undefined;
  const slots = tally(readHostfile(readSource(env.PBS_NODEFILE)));
  const cpus = [...slots.values()];
  return { jobId: env.PBS_JOBID ?? 'of PBS', hosts: [...slots.keys()], cpus, ranks: sum(cpus), overcommit: false };
}
