import { basename } from 'node:path';
import { hostsOf } from '../plan/plan.js';
import { hasOption, lastValue, type SlurmOption, wordsOf } from '../slurm/command-line.js';
import { cpusPerTaskOf } from '../slurm/step-layout.js';
import type { AppliedPlan } from './applied-plan.js';
import { storeLines } from './hostfiles.js';
import type { Launch, Program } from './job.js';
import { helperWords } from './rank-helper.js';
import type { Step } from './step.js';

/** The hostfile now says what these said, and srun refuses them beside it. */
const REPLACED_OPTIONS = ['nodelist', 'nodefile', 'exclude', 'relative', 'distribution'];

export function plainStep({ line: { command } }: Program, options: SlurmOption[], more: string[]): Launch {
  return { processes: [{ argv: ['srun', ...more, ...wordsOf(options), ...guarded(command)], env: {} }] };
}

/** The srun line that carries a plan out. `gpusPerNode` takes the place of `--gpus-per-task`. */
export function placedStep(step: Step, applied: AppliedPlan, helper?: string, gpusPerNode?: string): Launch {
  const { job, options, request, allocation, pmi, env } = step;
  const { plan } = applied;
  const { command } = job.line;
  // Only some versions of Slurm pass --cpus-per-task from a job to its steps, and it cannot stand beside --cpus-per-gpu.
  const cpusPerTask = hasOption(options, 'cpus-per-gpu', 'tres-per-task')
    ? undefined
    : cpusPerTaskOf(request, allocation);
  const settled = Object.entries({
    nodes: plan.nodes.length,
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
  const argv = [
    'srun',
    ...wordsOf(options.filter(({ name }) => !replaced.includes(name))),
    ...settled,
    ...pmi.words,
    ...(needsWhole ? ['--whole'] : []),
    '--distribution=arbitrary',
    ...(hasOption(options, 'job-name') ? [] : [`--job-name=${basename(command[0])}`]),
    ...(helper ? [...helperWords(job, helper, plan, 'SLURM_PROCID'), ...command] : guarded(command)),
  ];
  const changes = withoutConflicts(env, cpusPerTask, gpusPerNode !== undefined);
  return { ...applied, processes: [{ argv, env: { ...changes, SLURM_HOSTFILE: storeLines(job, hostsOf(plan)) } }] };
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
