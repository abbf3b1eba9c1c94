import { basename } from 'node:path';
import { hasOption, lastValue, type SlurmOption, wordsOf } from '../../slurm/command-line.js';
import { isExact } from '../../slurm/step-layout.js';
import { type PlacedDecision, startingHosts } from '../decision.js';
import type { SiteFacts } from '../facts.js';
import { storeLines } from '../hostfiles.js';
import type { Commands, Invocation, SafetyNet } from '../launcher.js';
import { frontOf, guarded, withFront } from './front.js';
import type { Step } from './step.js';
import { changesForStep, ignoresRanksPerNode, seenByTasks } from './variables.js';

/** The hostfile now says what these said, and srun refuses them beside it. */
const REPLACED_OPTIONS = ['nodes', 'nodelist', 'nodefile', 'exclude', 'relative', 'distribution'];

type PlainStep = Pick<Step, 'pmi' | 'env' | 'ownJob' | 'layout'> & {
  request: Pick<Step['request'], 'line' | 'storedPlan'>;
};

/** The user's own line, with the plugin that its MPI needs. */
export function plainStep(step: PlainStep, program = step.request.line.command): Invocation {
  const { line, storedPlan } = step.request;
  const name = program === line.command ? [] : stepName(step);
  // A stored plan is the only place where the user may have said how many ranks there are.
  const size = storedPlan && !hasOption(line.options, 'ntasks') ? [`--ntasks=${storedPlan.ranks.length}`] : [];
  return {
    argv: ['srun', ...step.pmi.words, ...name, ...size, ...wordsOf(stepOptions(step)), ...guarded(program)],
    env: placedMark(step),
  };
}

/** The srun line that carries a plan out. */
export function placedStep(step: Step, decision: PlacedDecision, facts: SiteFacts, program: string[]): Commands {
  const { request, cache, pmi, layout } = step;
  const { plan, rankOfProcess, helper } = decision;
  const gpusPerNode = helper && layout?.gpusPerNode;
  const replaced = [
    ...REPLACED_OPTIONS,
    ...(gpusPerNode ? ['gpus-per-task'] : []),
    ...(ignoresRanksPerNode(step, plan) ? ['ntasks-per-node', 'tasks-per-node'] : []),
  ];
  const options = stepOptions(step).filter(({ name }) => !replaced.includes(name));
  const changes = changesForStep(step, plan, Boolean(gpusPerNode));
  const prolog = prologOf(step);
  const isRenamed = ['shell', 'env'].includes(frontOf(step, decision, facts));
  const srun = [
    'srun',
    ...wordsOf(rankOfProcess ? options.map((option) => withStdinFor(rankOfProcess, option)) : options),
    ...(lastValue(options, 'ntasks') === `${plan.ranks.length}` ? [] : [`--ntasks=${plan.ranks.length}`]),
    ...(gpusPerNode ? [`--gpus-per-node=${gpusPerNode}`] : []),
    ...pmi.words,
    '--distribution=arbitrary',
    ...(isRenamed ? stepName(step) : []),
  ];
  const seen = seenByTasks(step, plan, { changes, isRenamed, hasOurProlog: prolog === '' });
  const net: SafetyNet | undefined =
    prolog === undefined ? undefined : { plain: plainStep(step), optionsEnd: srun.length, prolog: prolog || undefined };
  const env = { ...changes, ...placedMark(step), SLURM_HOSTFILE: storeLines(cache, request, startingHosts(decision)) };
  const isQuiet = hasOption(options, 'quiet');
  return {
    processes: [{ argv: [...srun, ...withFront(step, decision, facts, seen, program)], env }],
    net,
    echoes: isQuiet ? [] : layout?.size?.warnings.map((text) => `srun: ${text}`),
  };
}

/** In a job that was made for the step, srun keeps `--exclusive` and `--exact` for it only where it knows its size. */
function stepOptions({ request, ownJob, layout }: PlainStep): SlurmOption[] {
  const { options } = request.line;
  if (!ownJob) return options;
  const isStepExact = layout !== undefined && isExact(layout.facts);
  return options.filter(({ name, scope }) =>
    /^(exact|exclusive)$/.test(name) ? isStepExact : scope !== 'allocation' && name !== 'nodes',
  );
}

/** Slurm would name the step after what stands in front. The option also changes `%x`, and files matter more. */
function stepName({ request: { line } }: PlainStep): string[] {
  const namesFiles = line.options.some(
    ({ name, value }) => /^(output|error|input)$/.test(name) && /%\d*x/.test(value ?? ''),
  );
  return hasOption(line.options, 'job-name') || namesFiles ? [] : [`--job-name=${basename(line.command[0])}`];
}

/** Tells the SPANK plugin, where it would act, that this srun is taken care of. It then removes the mark. */
function placedMark({ env }: PlainStep): NodeJS.ProcessEnv {
  return Object.keys(env).some((name) => /^_?SLURM_SPANK_.*splace/.test(name)) ? { SPLACE_PLACED: '1' } : {};
}

/** Empty if srun has none. While the site's is not known there is no net, since ours would silently take its place. */
function prologOf({ request, env, sitesProlog }: Step): string | undefined {
  if (request.mode === 'dry-run') return undefined;
  return (lastValue(request.line.options, 'prolog') ?? env.SLURM_PROLOG ?? sitesProlog)?.replace(/^none$/i, '');
}

/** `--input=N` means the program's rank N, which Slurm knows by another number. */
function withStdinFor(rankOfProcess: number[], option: SlurmOption): SlurmOption {
  const task =
    option.name === 'input' && /^\d+$/.test(option.value ?? '') ? rankOfProcess.indexOf(Number(option.value)) : -1;
  return task < 0 ? option : { ...option, value: `${task}`, words: [`--input=${task}`] };
}
