import type { MpiLibrary } from '../../mpi/library.js';
import { jobIdIn } from '../../slurm/allocation.js';
import { lastValue, type SlurmOption, wordsOf } from '../../slurm/command-line.js';
import { withInputVariables } from '../../slurm/input-variables.js';
import { queryConfig } from '../../slurm/queries.js';
import { releaseIfAccepted, UNCONFIGURED } from '../../slurm/site-options.js';
import { readStepRequest, whyUnplaceable } from '../../slurm/step-request.js';
import { optionsForJob } from '../../slurm/step-size.js';
import { NEWEST_RELEASE } from '../../slurm/versions.js';
import { SplaceError } from '../../support/errors.js';
import { attempt, type Fact } from '../../support/fact.js';
import { findProgram } from '../../support/find-program.js';
import { warning } from '../../support/warnings.js';
import { buildRankHelper } from '../helper/build.js';
import type { Launcher } from '../launcher.js';
import { mayRunElsewhere, usesBroadcast } from '../program.js';
import type { RunRequest, Workspace } from '../request.js';
import { checkAgainstPlan } from '../stored-plan.js';
import { placedStep, plainStep } from './commands.js';
import { lacksShell } from './front.js';
import { choosePmi } from './pmi.js';
import { probeStep } from './probe.js';
import type { Step } from './step.js';

/** Stands where srun stood: starts a step in the current allocation, or in one that is made for it. */
export async function openSrun(request: RunRequest, mpi: MpiLibrary, workspace: Workspace): Promise<Launcher> {
  const { line, env, storedPlan } = request;
  if (!findProgram('srun', env))
    throw new SplaceError('srun is not on PATH', { hint: 'Try --launcher mpiexec or local.' });
  const [{ value: read, reason }, pmi] = await Promise.all([
    readOptions(request),
    choosePmi(request, mpi, workspace.notices),
  ]);
  const limits = {
    canRunPlain: true,
    startsOnlyBlocks: false,
    nodeMapping: pmi.nodeMapping,
    binds: true,
    mayLackHelper: mayRunElsewhere(request),
  };
  const helper = read ? await findHelper(request, workspace) : { reason };
  const jobId = lastValue(line.options, 'jobid') ?? jobIdIn(env);
  const setting = read && (await queryConfig());
  const sitesProlog = setting?.('SrunProlog');
  let step: Step = { request, cache: workspace.cache, pmi, helper: helper.value, env, sitesProlog };
  if (read && storedPlan) checkAgainstPlan(storedPlan, readStepRequest(line.options));
  const partition = read && jobId === undefined ? lastValue(read.options, 'partition')?.split(',')[0] : undefined;
  return {
    facts: {
      mpi,
      limits,
      helper,
      partition,
      taskProlog: setting?.('TaskProlog'),
      obstacle: read ? undefined : warning('line-unplaceable', { reason }),
    },
    toAllocate: read && jobId === undefined ? optionsForJob(read.options, read.release) : undefined,
    async probe(held) {
      if (read === undefined) return {};
      step = { ...step, ownJob: held?.allocation, env: held?.env ?? env };
      const { facts, layout } = await probeStep(step, workspace, { ...read, jobId, held });
      step.layout = layout;
      return facts;
    },
    commands: (decision, facts, program) =>
      decision.kind === 'placed'
        ? placedStep(step, decision, facts, program)
        : { processes: [plainStep(step, program)] },
    release: () => step.layout?.release?.(),
  };
}

/** The options as this srun has them, or why the line must run as it stands. */
async function readOptions({
  line,
  env,
  mode,
}: RunRequest): Promise<Fact<{ options: SlurmOption[]; release: number }>> {
  const unknown = line.options.find(({ isKnown, name }) => !isKnown && name !== ':');
  const obstacle = whyUnplaceable(line, env) ?? (unknown && `splace does not know the option ${unknown.words[0]}`);
  if (obstacle) return { reason: obstacle };
  const answer = await releaseIfAccepted(wordsOf(line.options));
  // A dry run is also made away from any cluster, where srun can judge no line.
  const { value: release, reason: refusal } =
    mode === 'dry-run' && answer.reason === UNCONFIGURED ? { value: NEWEST_RELEASE, reason: undefined } : answer;
  const options = withInputVariables(line.options, env, release ?? 0);
  const reason = whyUnplaceable({ ...line, options }, env) ?? (await attempt(() => readStepRequest(options))).reason;
  if (reason) return { reason };
  return release === undefined ? { reason: refusal } : { value: { options, release } };
}

async function findHelper(request: RunRequest, { cache }: Workspace): Promise<Fact<string>> {
  if (usesBroadcast(request)) return { reason: '--bcast would send the rank helper in place of the program' };
  return lacksShell(request)
    ? { reason: 'the container has no shell through which to try the rank helper' }
    : buildRankHelper(cache, request.tools.cc);
}
