import { basename } from 'node:path';
import { hasOption, lastValue, type SlurmOption, wordsOf } from '../slurm/command-line.js';
import { queryConfig } from '../slurm/queries.js';
import { cpusPerTaskOf } from '../slurm/step-layout.js';
import { type AppliedPlan, startingHosts } from './applied-plan.js';
import { storeLines } from './hostfiles.js';
import type { Job, Launch, Program, SafetyNet } from './job.js';
import { helperWords } from './rank-helper.js';
import { runtimeFor } from './runtime/library.js';
import { preload, type RankCommand } from './runtime/preload.js';
import type { SrunPmi } from './srun-pmi.js';
import type { Step } from './step.js';

export const PLAIN = 'the job runs as plain srun';

/** The hostfile now says what these said, and srun refuses them beside it. */
const REPLACED_OPTIONS = ['nodes', 'nodelist', 'nodefile', 'exclude', 'relative', 'distribution'];

export function plainStep({ line: { command } }: Program, options: SlurmOption[], more: string[]): Launch {
  return { processes: [{ argv: ['srun', ...more, ...wordsOf(options), ...guarded(command)], env: {} }] };
}

/** A step that splace does not place, but may still record or reorder. */
export async function unplacedStep(
  job: Job,
  options: SlurmOption[],
  pmi: SrunPmi,
  runtime = runtimeFor(job, pmi.library),
): Promise<Launch> {
  const { command, afterwards } = await preload(job, runtime);
  return { ...plainStep({ ...job, line: { ...job.line, command } }, options, pmi.words), afterwards };
}

/** The srun line that carries a plan out. `gpusPerNode` takes the place of `--gpus-per-task`. */
export async function placedStep(
  step: Step,
  applied: AppliedPlan,
  { command, afterwards }: RankCommand,
  helper?: string,
  gpusPerNode?: string,
): Promise<Launch> {
  const { job, request, allocation, pmi, env } = step;
  const { plan, apply, plays } = applied;
  const options = plays ? step.options.map((option) => withStdinFor(plays, option)) : step.options;
  // Only some versions of Slurm pass --cpus-per-task from a job to its steps, and it cannot stand beside --cpus-per-gpu.
  const cpusPerTask = hasOption(options, 'cpus-per-gpu', 'tres-per-task')
    ? undefined
    : cpusPerTaskOf(request, allocation);
  const settled = Object.entries({
    ntasks: plan.ranks.length,
    'cpus-per-task': cpusPerTask,
    'gpus-per-node': gpusPerNode,
  })
    .filter(([name, value]) => value !== undefined && lastValue(options, name) !== String(value))
    .map(([name, value]) => `--${name}=${value}`);
  const replaced = gpusPerNode ? [...REPLACED_OPTIONS, 'gpus-per-task'] : REPLACED_OPTIONS;
  // --cpus-per-task alone would confine the step to CPUs of Slurm's choice, and the plan has chosen from all the job's.
  const needsWhole =
    cpusPerTask !== undefined &&
    !hasOption(options, 'exact', 'exclusive', 'whole') &&
    plan.ranks.some(({ cpus }) => cpus);
  const srun = [
    'srun',
    ...wordsOf(options.filter(({ name }) => !replaced.includes(name))),
    ...settled,
    ...pmi.words,
    ...(needsWhole ? ['--whole'] : []),
    '--distribution=arbitrary',
    ...(hasOption(options, 'job-name') ? [] : [`--job-name=${basename(job.line.command[0])}`]),
  ];
  const net = await safetyNetFor(step, srun.length);
  // srun shows the tasks that it has run a prolog, and ours is none of their business.
  const hidden = net && !net.prolog && !env.SLURM_SCRIPT_CONTEXT ? ['--unset=SLURM_SCRIPT_CONTEXT'] : [];
  const argv = [
    ...srun,
    ...(helper ? [...helperWords(job, helper, applied, 'SLURM_PROCID', ...hidden), ...command] : guarded(command)),
  ];
  const changes = withoutConflicts(env, cpusPerTask, gpusPerNode !== undefined);
  return {
    plan,
    apply,
    afterwards,
    net,
    processes: [{ argv, env: { ...changes, SLURM_HOSTFILE: storeLines(job, startingHosts(applied)) } }],
  };
}

/** There is none while the site's own prolog is not known, since ours would silently take its place. */
async function safetyNetFor({ job, options, pmi, env }: Step, optionsEnd: number): Promise<SafetyNet | undefined> {
  if (job.dryRun) return undefined;
  const prolog = lastValue(options, 'prolog') ?? env.SLURM_PROLOG ?? (await queryConfig())?.('SrunProlog');
  if (prolog === undefined) return undefined;
  return {
    plain: plainStep(job, options, pmi.words).processes[0],
    optionsEnd,
    prolog: /^(none|)$/i.test(prolog) ? undefined : prolog,
  };
}

/** `--input=N` means the program's rank N, which Slurm knows by another number. */
function withStdinFor(plays: number[], option: SlurmOption): SlurmOption {
  const task = option.name === 'input' && /^\d+$/.test(option.value ?? '') ? plays.indexOf(Number(option.value)) : -1;
  return task < 0 ? option : { ...option, value: `${task}`, words: [`--input=${task}`] };
}

/** Removes or mends the inherited variables that would contradict the step's options. */
function withoutConflicts(
  env: NodeJS.ProcessEnv,
  cpusPerTask: number | undefined,
  takesGpusPerNode: boolean,
): NodeJS.ProcessEnv {
  const changes: NodeJS.ProcessEnv = { SLURM_NTASKS_PER_NODE: undefined, SLURM_DISTRIBUTION: undefined };
  // These carry the masks of the step that we run in. A user's own SLURM_CPU_BIND comes without the others.
  const bindings = Object.keys(env).filter((name) => name.startsWith('SLURM_CPU_BIND'));
  if (bindings.length > 1 || env.SLURM_STEP_ID) for (const name of bindings) changes[name] = undefined;
  if (cpusPerTask !== undefined) {
    changes.SLURM_CPUS_PER_TASK = String(cpusPerTask);
    changes.SRUN_CPUS_PER_TASK = String(cpusPerTask);
    changes.SLURM_TRES_PER_TASK = env.SLURM_TRES_PER_TASK?.replace(/(?<=(^|,)cpu[:=])\d+/, String(cpusPerTask));
  }
  if (takesGpusPerNode)
    Object.assign(changes, {
      SLURM_GPUS_PER_TASK: undefined,
      SLURM_TRES_PER_TASK: undefined,
      SLURM_TRES_BIND: undefined,
    });
  return Object.fromEntries(
    Object.entries(changes).filter(([name, value]) => env[name] !== undefined && env[name] !== value),
  );
}

function guarded(command: string[]): string[] {
  return command[0]?.startsWith('-') ? ['--', ...command] : command;
}
