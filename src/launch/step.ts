import type { Allocation } from '../slurm/allocation.js';
import type { SlurmOption } from '../slurm/command-line.js';
import type { StepRequest } from '../slurm/step-request.js';
import type { Job } from './job.js';
import type { SrunPmi } from './srun-pmi.js';

/** One step of a job whose allocation exists. */
export interface Step {
  job: Job;
  request: StepRequest;
  /** The options that go to srun. */
  options: SlurmOption[];
  allocation: Allocation;
  env: NodeJS.ProcessEnv;
  pmi: SrunPmi;
  helper?: string;
  /** The salloc command, if the allocation was made for this step alone. */
  allocate?: string[];
  interrupted?: AbortSignal;
  beforeLaunch?(): Promise<void>;
}
