// `splace compare`: runs the program under plain srun and each candidate, in turns on one allocation.
import { labelOf } from '../history/choices.js';
import { type Entrant, type Judgement, judgeTrials, type Trial } from '../history/judge-trials.js';
import { formatSeconds } from '../history/wording.js';
import { ranksOf } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import { groupBy } from '../support/arrays.js';
import { InputError, SplaceError } from '../support/errors.js';
import { codeOfSignal, ExitStatus } from '../support/exit-status.js';
import { type DecidedCandidate, plainSrun, planCandidates } from './candidates.js';
import { buildLaunch } from './commands.js';
import { whyPlain } from './decide.js';
import { execute } from './execute.js';
import { holdLaunchFiles } from './hold-files.js';
import { keepOutcome, withoutFailing } from './keep.js';
import { type HeldJob, onNodes } from './on-nodes.js';
import type { RunServices } from './services.js';
import { describeTuning } from './tuning.js';

/** One failure may be chance, so that trial is repeated. */
const MOST_FAILURES = 2;

export interface TrialPlan {
  /** Of each candidate. */
  count: number;
  /** Stop each after this long. */
  seconds?: number;
}

export interface Compared extends Judgement {
  /** What `--pattern auto` will take from now on. */
  remembered?: DecidedCandidate['choices'];
}

type Contender = DecidedCandidate & Entrant;

export async function compare(request: RunRequest, services: RunServices, plan: TrialPlan): Promise<Compared> {
  const compared = await onNodes(request, services, (job) => compareOnNodes(job, plan));
  if (compared === undefined) throw new TypeError('a comparison was handed back');
  return compared;
}

async function compareOnNodes(job: HeldJob, plan: TrialPlan): Promise<Compared> {
  const { services, history, holding, facts } = job;
  const obstacle = whyPlain(facts);
  if (obstacle) throw new SplaceError(`there is nothing to compare: ${obstacle.cause}`, { hint: obstacle.remedy });
  if (Object.values(job.request.training?.variables ?? {}).includes('address'))
    throw new InputError('there is nothing to compare: the line names no master, so plain srun cannot start it', {
      hint: 'Give the line that you use with srun.',
    });
  let contenders = await contendersFor(job, plan);
  await holding.beforeLaunch?.();
  const toRecord = contenders.find(({ decision }) => decision.kind === 'placed' && decision.libsplace);
  // Even where there is a profile, since the input may have changed and the plans with it.
  if (toRecord && history.isLearning) {
    await takeTurn(job, toRecord, plan, 'recording the traffic');
    refuseIfFailed(toRecord);
    await history.recall(ranksOf(facts) ?? 0, { again: true });
    contenders = await contendersFor(job, plan);
  }
  const warnings = contenders.flatMap(({ decision }) => decision.warnings);
  for (const [first] of groupBy(warnings, ({ code }) => code).values()) services.notices.warn(first);
  for (const line of new Set(contenders.flatMap(({ decision }) => describeTuning(decision) ?? [])))
    services.notices.inform(line);

  for (let round = 0; round < plan.count; round++) {
    // Each round begins one further on, so that none always runs first or after the same other.
    for (const turn of contenders.keys()) {
      await takeTurn(job, contenders[(round + turn) % contenders.length], plan, `trial ${round + 1} of ${plan.count}`);
      refuseIfFailed(contenders[0]);
    }
  }
  const judgement = judgeTrials(contenders);
  return { ...judgement, remembered: withoutFailing(() => remember(job, judgement), services.notices.inform) };
}

/** Plain srun comes first, where it is the launcher. It has libsplace under it only if progress has to be counted. */
async function contendersFor({ request, services, history, facts }: HeldJob, plan: TrialPlan): Promise<Contender[]> {
  const countsProgress = plan.seconds !== undefined;
  const isRecorded = history.isLearning || countsProgress;
  const candidates = await planCandidates(request, services, facts, { range: 'all', isRecorded });
  const [{ decision }] = candidates;
  if (decision.kind === 'plain') throw new SplaceError(`there is nothing to compare: ${decision.reason.cause}`);
  if (countsProgress && decision.libsplace === undefined)
    throw new SplaceError(`--trial-time counts progress in MPI traffic, but ${decision.warnings.at(-1)?.cause}`, {
      hint: 'Give the program a short input instead.',
    });
  await history.consider(candidates, facts);
  const plain = facts.limits.canRunPlain ? [plainSrun(countsProgress ? decision.libsplace : undefined)] : [];
  return [...plain, ...candidates].map((candidate) => ({ ...candidate, trials: [], failures: 0 }));
}

async function takeTurn(job: HeldJob, contender: Contender, plan: TrialPlan, occasion: string): Promise<void> {
  const { notices } = job.services;
  while (contender.failures < MOST_FAILURES) {
    const trial = await runTrial(job, contender, plan);
    if (typeof trial === 'object') {
      contender.trials.push(trial);
      const how = trial.wasStopped ? 'was stopped after' : 'took';
      return notices.inform(`${occasion}: ${labelOf(contender)} ${how} ${formatSeconds(trial.seconds)}`);
    }
    contender.failures++;
    notices.inform(`${occasion}: ${labelOf(contender)} ${trial}, and that is not counted`);
  }
  contender.trials = [];
}

/** Returns the trial, or how it failed. */
async function runTrial(job: HeldJob, contender: Contender, { seconds }: TrialPlan): Promise<Trial | string> {
  const { request, services, history, holding } = job;
  const { launch, files } = buildLaunch(job, contender, history.isLearning || seconds !== undefined);
  const { profile } = files;
  const open = profile ? withoutFailing(() => history.begin(contender, profile), services.notices.inform) : undefined;
  const env = holding.nodes?.env ?? request.env;
  holdLaunchFiles(request, services);
  const outcome = await execute(contender.decision, launch, files, env, services, { seconds });
  const { measured } = keepOutcome(request, history, { candidate: contender, open, outcome });
  const { exitCode, wasStopped = false } = outcome;
  if (outcome.received) throw new ExitStatus(codeOfSignal(outcome.received));
  if (outcome.decision.kind !== contender.decision.kind) return 'was refused by srun';
  if (exitCode !== 0 && !wasStopped) return `ended with exit code ${exitCode}`;
  if (seconds !== undefined && !measured?.volume) return 'left no record of MPI traffic, by which progress is counted';
  return { seconds: outcome.seconds, wasStopped, measured };
}

function refuseIfFailed(contender: Contender): void {
  if (contender.failures >= MOST_FAILURES)
    throw new SplaceError(`the program failed twice under ${labelOf(contender)}, so nothing can be compared`);
}

/** Binding is left out only where it has clearly cost time. */
function remember({ history }: HeldJob, { candidates, best }: Judgement): Compared['remembered'] {
  const inOrder = candidates.find(({ choices }) => choices.includes('slurm-order'));
  const { choices: winner } = best.choices.includes('srun') && inOrder?.isSlowerThanBest === false ? inOrder : best;
  const compared = candidates.flatMap(({ choices }) => choices);
  const slower = candidates.flatMap(({ choices, isSlowerThanBest }) => (isSlowerThanBest ? choices : []));
  return history.rememberComparison({ winner, compared, slower }) ? winner : undefined;
}
