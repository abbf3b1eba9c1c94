import type { WorkersPerTask } from '../pattern/pattern.js';

export const FRAMEWORK_NAMES = ['mpi', 'torchrun', 'accelerate', 'deepspeed', 'pytorch', 'lightning', 'jax'] as const;
export type FrameworkName = (typeof FRAMEWORK_NAMES)[number];

/** What a task can be told of its place. */
export type Place = 'rank' | 'nodeRank' | 'localRank' | 'tasks' | 'tasksPerNode' | 'address' | 'port' | 'endpoint';

/** What the line of a training job says, and what it takes to make its ranks follow a plan. */
export interface Training {
  framework: FrameworkName;
  workers: WorkersPerTask;
  /** A description of the traffic, from the program's own options. */
  pattern?: string;
  /** Why the order of its ranks is not ours to set. */
  obstacle?: string;
  /** Each task starts the workers of a whole node. */
  isPerNode: boolean;
  /** The nodes that the line expects, where it gives a number. */
  nodes?: number;
  /** The user has named the master, which holds only while rank 0 stays where srun would start it. */
  hasOwnMaster: boolean;
  /** The user's own choice. */
  port?: string;
  /** For each task. */
  variables: Record<string, Place | { text: string }>;
  /** The line without the options that those replace, if there are any. */
  command?: string[];
  /** What is done to the line beyond that, as a part of a sentence. */
  change?: string;
}

/** What the tasks of a placed training job are given. */
export interface WorkerSetup {
  command?: string[];
  set: Record<string, string>;
  /** Worked out from each task's number, as `/N` or `%N` says. */
  numbered: Record<string, string>;
  /** Says so to the user. */
  line: string;
}
