import type { Allocation } from '../../slurm/allocation.js';
import type { StepFacts, StepSize } from '../../slurm/step-size.js';
import type { Cache } from '../../support/cache.js';
import type { RunRequest } from '../request.js';
import type { SrunPmi } from './pmi.js';

/** What it takes to write the srun line of one step. */
export interface Step {
  request: RunRequest;
  cache: Cache;
  pmi: SrunPmi;
  helper?: string;
  /** srun's environment. */
  env: NodeJS.ProcessEnv;
  /** Set if the job was made for this step, so that the options that belong to an allocation have been used up. */
  ownJob?: Allocation;
  /** Empty if the site has none, and unset if that is not known. */
  sitesProlog?: string;
  /** Set once the nodes have been probed, if the job could be found. */
  layout?: StepLayout;
}

export interface StepLayout {
  facts: StepFacts;
  /** The job's group of users. */
  group?: string;
  /** Unset if srun's own size is not known. */
  size?: StepSize;
  /** Stands in place of `--gpus-per-task`, which would hide from each rank every GPU but its own. */
  gpusPerNode?: string;
  /** The files that say which kind these nodes are. A rank that finds another kind removes them. */
  kindRecords?: string[];
  /** Gives up the step's claim on its nodes. */
  release?(): void;
}
