export const BINDER_NAMES = ['auto', 'magc', 'rank-order', 'none'] as const;
export type BinderName = (typeof BINDER_NAMES)[number];

/** What each rank of a job asks for. */
export interface BindingOptions {
  binder?: BinderName;
  /** Hardware threads, as Slurm counts them. By default the ranks of a node share out its cores. */
  cpusPerTask?: number;
  /** Slurm counts cores, and `cpusPerTask` has been turned into all of their threads. */
  countsCores?: boolean;
  threadsPerCore?: number;
  /** By default as many as every rank of the job can have, and at least one. */
  gpusPerTask?: number;
  /** Takes only the first so many of a node's GPUs, where no grant says which. */
  gpusPerNode?: number;
  /** Parts that the user binds, and that are left alone. */
  leave?: readonly ('cpus' | 'gpus')[];
  /** The CPUs that the user's own binding gives each local rank. Empty where it is not known which they are. */
  ownCpus?: number[][];
  /** The same for GPUs. */
  ownGpus?: number[][];
  /** The variables that may be set for the program. Without one for adapters, none is chosen. Unset, any may be. */
  variables?: string[];
}

/** What one rank gets. A part that is not bound is unset. */
export interface Binding {
  cpus?: number[];
  /** How many OpenMP threads suit those CPUs. */
  threads?: number;
  gpus?: number[];
  adapter?: string;
}
