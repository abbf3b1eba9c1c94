import { readHostfile } from '../../input/hostfile.js';
import { readSource } from '../../input/source.js';
import type { MpiLibrary } from '../../mpi/library.js';
import { isInBlocks } from '../../mpi/pmi-mapping.js';
import { type JobShape, shapeOfSlots } from '../../plan/job-shape.js';
import { type Allocation, allocationIn } from '../../slurm/allocation.js';
import { checkFit, shareAllocation } from '../../slurm/allocation-share.js';
import { readBindingOptions } from '../../slurm/binding-request.js';
import type { StepRequest } from '../../slurm/step-request.js';
import { groupBy, sum, tally } from '../../support/arrays.js';
import { type PlacedDecision, startingHosts } from '../decision.js';
import type { NodeFacts } from '../facts.js';
import { buildRankHelper } from '../helper/build.js';
import { discoverHardware, type NodeRunner, probeNodes } from '../helper/probe-nodes.js';
import { assembleSurvey } from '../helper/survey.js';
import { helperOptions } from '../helper/words.js';
import { shareLines } from '../hostfiles.js';
import type { Launcher } from '../launcher.js';
import { isSurelyMissing, missingProgram } from '../program.js';
import type { RunRequest, Workspace } from '../request.js';
import { readSize, shapeOfSize } from '../without-slurm.js';
import { findMpiexec, type Mpiexec, type Where } from './programs.js';

const BINDING_OPTIONS = ['cpus-per-task', 'threads-per-core', 'hint', 'gpus-per-task', 'gpus-per-node'];

/** Starts the job with MPICH's Hydra or Open MPI's mpirun, on the nodes of the current job or on those named. */
export async function openMpiexec(request: RunRequest, mpi: MpiLibrary, workspace: Workspace): Promise<Launcher> {
  const allocation = allocationIn(request.env) ?? pbsAllocationIn(request.env);
  const size = readSize(request, workspace, 'mpiexec', [
    ...BINDING_OPTIONS,
    ...(allocation ? ['exclude', 'relative', 'overcommit'] : []),
  ]);
  if (request.mode !== 'dry-run' && isSurelyMissing(request)) throw missingProgram(request);
  if (allocation) return openThroughMpiexec(request, mpi, workspace, shapeWithin(request, size, allocation), 'hosts');
  // A host that only a topology or a stored plan names is not one that the user has asked us to log in to.
  if (size.hosts === undefined) workspace.notices.inform('no --nodelist is given, so all ranks start on this machine');
  return openThroughMpiexec(request, mpi, workspace, shapeOfSize(request, size), size.hosts ? 'hosts' : 'here');
}

export async function openThroughMpiexec(
  request: RunRequest,
  mpi: MpiLibrary,
  workspace: Workspace,
  shape: JobShape,
  where: Where,
): Promise<Launcher> {
  const { cache } = workspace;
  const [mpiexec, helper] = await Promise.all([
    findMpiexec(request, cache, mpi, where),
    buildRankHelper(cache, request.tools.cc),
  ]);
  const binds = where === 'hosts' && request.binder !== 'none';
  const inFront = (decision: PlacedDecision): string[] => {
    const hosts = startingHosts(decision);
    // Where only blocks can be started, the helper gives each process the rank that the plan has in that slot.
    const slots =
      mpiexec.startsOnlyBlocks &&
      !isInBlocks(hosts) &&
      [...groupBy(hosts.keys(), (rank) => hosts[rank]).values()].flat();
    if (decision.helper === undefined || !(binds || slots || request.showsBinding)) return [];
    const options = helperOptions(request, decision, {}, { cache, rankVariable: mpiexec.rankVariable });
    return [decision.helper, ...options, ...(slots ? [`--ranks=${shareLines(cache, slots.map(String))}`] : []), '--'];
  };
  return {
    facts: {
      mpi,
      helper,
      limits: { startsOnlyBlocks: mpiexec.startsOnlyBlocks, binds, isOneMachine: where === 'here' },
    },
    async probe() {
      const binding = { ...readBindingOptions(request.line.options, request.env), binder: request.binder };
      const canAsk = binds && helper.value !== undefined && request.mode !== 'dry-run';
      return {
        shape,
        binding,
        ...(canAsk && (await survey(request, workspace, helper.value, shape.hosts ?? [], mpiexec))),
      };
    },
    commands: (decision, _, program) => ({
      processes:
        decision.kind === 'placed'
          ? [{ argv: [...mpiexec.wordsFor(startingHosts(decision)), ...inFront(decision), ...program], env: {} }]
          : [],
    }),
  };
}

async function survey(
  { env, discovers }: RunRequest,
  workspace: Workspace,
  helper: string,
  hosts: readonly string[],
  { rankVariable, wordsFor }: Mpiexec,
): Promise<NodeFacts> {
  const runner: NodeRunner = {
    nodeVariable: rankVariable,
    hostOf: (rank, asked) => asked[Number(rank)],
    invoke: (asked, command) => ({ argv: [...wordsFor(asked), ...command], env }),
  };
  const { value: reports, reason } = await probeNodes(helper, hosts, runner);
  if (reports === undefined) return { unreachable: reason };
  // Outside Slurm, a node with no list of GPUs has been granted all of them.
  const grantsGpus = allocationIn(env) !== undefined;
  const nodes = reports.map(({ grant: { cpus, gpus }, ...node }) => ({
    ...node,
    grant: { cpus, gpus: gpus.length > 0 || grantsGpus ? gpus : undefined },
  }));
  return {
    survey: await assembleSurvey(nodes, (node, gpus) =>
      discovers ? discoverHardware(workspace, node, gpus, runner) : undefined,
    ),
  };
}

function shapeWithin({ storedPlan }: RunRequest, size: StepRequest, allocation: Allocation): JobShape {
  if (storedPlan) checkFit(storedPlan.nodes, size, allocation);
  return shapeOfSlots(storedPlan?.nodes ?? shareAllocation(size, allocation));
}

/** PBS lists a host once for each rank that it may take. */
function pbsAllocationIn(env: NodeJS.ProcessEnv): Allocation | undefined {
  if (!env.PBS_NODEFILE) return undefined;
  const slots = tally(readHostfile(readSource(env.PBS_NODEFILE)));
  const cpus = [...slots.values()];
  return { jobId: env.PBS_JOBID ?? 'of PBS', hosts: [...slots.keys()], cpus, ranks: sum(cpus), overcommit: false };
}
