import { readHostfile } from '../input/hostfile.js';
import { readSource } from '../input/source.js';
import { isInBlocks, pmiMapping } from '../mpi/pmi-mapping.js';
import { type JobShape, shapeOfSlots } from '../plan/job-shape.js';
import { type Allocation, allocationIn } from '../slurm/allocation.js';
import { readBindingOptions } from '../slurm/binding-request.js';
import { checkFit, layOutStep, sizeStep } from '../slurm/step-layout.js';
import type { StepRequest } from '../slurm/step-request.js';
import { groupBy, sum, tally } from '../support/arrays.js';
import { StorageError } from '../support/atomic-write.js';
import { warning } from '../support/warnings.js';
import { choosePlan, startingHosts } from './applied-plan.js';
import { carryOut } from './carry-out.js';
import { shareLines } from './hostfiles.js';
import type { Built, Job, Launch } from './job.js';
import { isSurelyMissing, type MpiLibrary, missingProgram, recogniseMpi } from './mpi-library.js';
import { findMpiexec, type Mpiexec, type Where } from './mpiexec-programs.js';
import { buildRankHelper, helperWords } from './rank-helper.js';
import { runtimeFor } from './runtime/library.js';
import { preload } from './runtime/preload.js';
import { type Reach, surveyNodes } from './survey.js';
import { readRequest, shapeOfRequest } from './without-slurm.js';

const BINDING_OPTIONS = ['cpus-per-task', 'threads-per-core', 'hint', 'gpus-per-task', 'gpus-per-node'];

interface Start {
  job: Job;
  library: MpiLibrary;
  shape: JobShape;
  mpiexec: Mpiexec;
  binds: boolean;
}

/** Starts the job with MPICH's Hydra or Open MPI's mpirun, on the nodes of the current job or on those named. */
export async function launchWithMpiexec(job: Job): Promise<number> {
  const allocation = allocationIn(job.env) ?? pbsAllocationIn(job.env);
  const request = readRequest(job, 'mpiexec', [
    ...BINDING_OPTIONS,
    ...(allocation ? ['exclude', 'relative', 'overcommit'] : []),
  ]);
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
  const [mpiexec, built] = await Promise.all([findMpiexec(job, library, where), buildRankHelper(job)]);
  // Nodes that are only pretended have no hardware to bind to.
  const start = { job, library, shape, mpiexec, binds: where === 'hosts' && job.binder !== 'none' };
  const launch = await planLaunch(start, built).catch((error) => {
    // The helper is of no use without its tables.
    if (error instanceof StorageError) return planLaunch(start, { problem: error.message });
    throw error;
  });
  return carryOut(job, launch);
}

async function planLaunch({ job, library, shape, mpiexec, binds }: Start, built: Built): Promise<Launch> {
  const { survey, problem } =
    binds && built.path && !job.dryRun
      ? await surveyNodes(job, built.path, shape.hosts ?? [], reachOf(job, mpiexec))
      : {};
  const helper: Built = problem ? { problem } : built;
  if (binds && helper.path === undefined) job.notices.warn(warning('no-helper', { reason: helper.problem }));
  const binding =
    binds && helper.path
      ? { ...readBindingOptions(job.line.options, job.env), binder: job.binder }
      : { binder: 'none' as const };
  const runtime = runtimeFor(job, library, built.path && !helper.path ? 'the nodes cannot read libsplace' : undefined);
  const applied = await choosePlan(
    job,
    { ...shape, survey, binding },
    (hosts) => {
      if (!mpiexec.startsOnlyBlocks || isInBlocks(hosts)) return undefined;
      if (helper.path === undefined) return helper.problem;
      return library.protocol === 'pmi1' || pmiMapping(hosts) ? undefined : 'the node mapping is too long for PMI-2';
    },
    runtime,
  );
  const hosts = startingHosts(applied);
  // Where only blocks can be started, the helper gives each process the rank that the plan has in that slot.
  const slots =
    mpiexec.startsOnlyBlocks && !isInBlocks(hosts)
      ? [...groupBy(hosts.keys(), (rank) => hosts[rank]).values()].flat()
      : undefined;
  const renumbering = slots ? [`--ranks=${shareLines(job, slots.map(String))}`] : [];
  const inFront =
    helper.path && (binds || slots || job.showsBinding)
      ? helperWords(job, helper.path, applied, mpiexec.rankVariable, ...renumbering)
      : [];
  const { command, afterwards } = await preload(job, runtime, applied);
  return {
    plan: applied.plan,
    apply: applied.apply,
    afterwards,
    processes: [{ argv: [...mpiexec.wordsFor(hosts), ...inFront, ...command], env: {} }],
  };
}

function reachOf({ env }: Job, { rankVariable, wordsFor }: Mpiexec): Reach {
  return {
    nodeVariable: rankVariable,
    hostOf: (rank, hosts) => hosts[Number(rank)],
    grantsGpus: allocationIn(env) !== undefined,
    invoke: (hosts, command) => ({ argv: [...wordsFor(hosts), ...command], env }),
  };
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
