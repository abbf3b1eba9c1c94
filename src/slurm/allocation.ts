import { expandHostlist } from '../input/hostlist.js';
import { InputError } from '../support/errors.js';
import { parseCount, parseCountList } from './counts.js';

/** What Slurm granted to a job, and what the job's own options leave for its steps to inherit. */
export interface Allocation {
  jobId: string;
  hosts: string[];
  cpus: number[];
  tasksPerNode?: number[];
  ranks?: number;
  ranksPerNode?: number;
  cpusPerTask?: number;
  overcommit: boolean;
  /** The job asked for an amount of memory. */
  hasMemory?: boolean;
}

export function jobIdIn(env: NodeJS.ProcessEnv): string | undefined {
  return env.SLURM_JOB_ID || env.SLURM_JOBID || undefined;
}

/** The allocation that Slurm's variables describe, if they are complete. */
export function allocationIn(env: NodeJS.ProcessEnv): Allocation | undefined {
  const jobId = jobIdIn(env);
  if (!jobId || !env.SLURM_JOB_NODELIST || !env.SLURM_JOB_CPUS_PER_NODE) return undefined;
  const count = (name: string): number | undefined => (env[name] ? parseCount(env[name], name) : undefined);
  const hosts = expandHostlist(env.SLURM_JOB_NODELIST);
  const cpus = parseCountList(env.SLURM_JOB_CPUS_PER_NODE, 'SLURM_JOB_CPUS_PER_NODE');
  if (cpus.length !== hosts.length) {
    throw new InputError(
      `SLURM_JOB_NODELIST has ${hosts.length} nodes, but SLURM_JOB_CPUS_PER_NODE has ${cpus.length}`,
    );
  }
  const tasks = env.SLURM_TASKS_PER_NODE ? parseCountList(env.SLURM_TASKS_PER_NODE, 'SLURM_TASKS_PER_NODE') : [];
  return {
    jobId,
    hosts,
    cpus,
    // Inside a step this variable describes the step, which may have fewer nodes.
    tasksPerNode: tasks.length === hosts.length ? tasks : undefined,
    ranks: count('SLURM_NTASKS') ?? count('SLURM_NPROCS'),
    ranksPerNode: count('SLURM_NTASKS_PER_NODE'),
    cpusPerTask: count('SRUN_CPUS_PER_TASK') ?? count('SLURM_CPUS_PER_TASK'),
    overcommit: Boolean(env.SLURM_OVERCOMMIT),
    hasMemory: Boolean(env.SLURM_MEM_PER_CPU ?? env.SLURM_MEM_PER_NODE),
  };
}
