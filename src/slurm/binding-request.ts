import type { BindingOptions } from '../bind/binding.js';
import { excerpt, InputError } from '../support/errors.js';
import { cpusInBinding, gpusInBinding } from './bind-lists.js';
import { lastValue, type NamedValue } from './command-line.js';
import { parseCount } from './counts.js';

/** What Slurm's options, or the variables that stand for them, say about cores and GPUs. */
export function readBindingOptions(
  options: readonly NamedValue[],
  env: NodeJS.ProcessEnv,
  nodes?: number,
): BindingOptions {
  const value = (name: string): string | undefined =>
    lastValue(options, name) ?? (env[`SLURM_${name.toUpperCase().replaceAll('-', '_')}`] || undefined);
  const count = (name: string, text = value(name)): number | undefined =>
    text === undefined ? undefined : parseCount(text, `--${name}`);
  const gpus = (name: string): number | undefined => count(name, value(name)?.replace(/.*[:=]/, ''));
  const hint = value('hint');
  const total = gpus('gpus');
  // Inside a step, Slurm's own SLURM_CPU_BIND describes that step and is no wish of the user's.
  const cpuBind =
    lastValue(options, 'cpu-bind', 'cpu_bind') ??
    (env.SLURM_CPU_BIND_TYPE === undefined ? env.SLURM_CPU_BIND : undefined);
  const gpuBind = value('gpu-bind') ?? ownTresBind(lastValue(options, 'tres-bind'));
  // Slurm fixes these for the CPUs that it chose, before the helper could move the rank.
  const followsCpus =
    /\b(local|rank|m\w+_mem)\b/i.test(value('mem-bind') ?? '') || /\b(closest|single)\b/i.test(gpuBind ?? '');
  const keepsCpus = chooses(cpuBind) || followsCpus;
  return {
    cpusPerTask: count('cpus-per-task'),
    threadsPerCore:
      hint === 'nomultithread' || hint === 'compute_bound' || hint === 'memory_bound' ? 1 : count('threads-per-core'),
    gpusPerTask: count('gpus-per-task', gpusPerTaskOf(options, env)?.replace(/.*[:=]/, '')),
    gpusPerNode:
      gpus('gpus-per-node') ?? gpusIn(value('gres')) ?? (total && nodes ? Math.ceil(total / nodes) : undefined),
    leave: [...(keepsCpus ? ['cpus' as const] : []), ...(chooses(gpuBind) ? ['gpus' as const] : [])],
    ...(keepsCpus && { ownCpus: cpusInBinding(cpuBind) }),
    ...(chooses(gpuBind) && { ownGpus: gpusInBinding(gpuBind) }),
  };
}

/** As `--gpus-per-task` has it, with or without a type. From Slurm 23.11 a job passes it on in SLURM_TRES_PER_TASK. */
export function gpusPerTaskOf(options: readonly NamedValue[], env: NodeJS.ProcessEnv): string | undefined {
  const inherited = /(?:^|,)gres[/:]gpu[:=]([^,]+)/
    .exec(lastValue(options, 'tres-per-task') ?? env.SLURM_TRES_PER_TASK ?? '')?.[1]
    .replace('=', ':');
  return lastValue(options, 'gpus-per-task') ?? (env.SLURM_GPUS_PER_TASK || inherited);
}

/** A job with `--gpus-per-task` passes this binding on by itself. */
function ownTresBind(binding: string | undefined): string | undefined {
  return /^gres[/:]gpu:per_task:\d+$/.test(binding ?? '') ? undefined : binding;
}

/** `verbose` and `quiet` alone choose nothing. */
function chooses(binding: string | undefined): boolean {
  return binding?.split(',').some((word) => !/^(v|verbose|q|quiet|)$/.test(word)) ?? false;
}

function gpusIn(gres: string | undefined): number | undefined {
  const entry = gres?.split(',').find((resource) => /^(gres[:/])?gpu(:|$)/.test(resource));
  if (entry === undefined) return undefined;
  if (entry.endsWith(':')) throw new InputError(`--gres has no count after the colon in ${excerpt(entry)}`);
  return Number(/:(\d+)$/.exec(entry)?.[1] ?? 1);
}
