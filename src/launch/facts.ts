import type { BindingOptions } from '../bind/binding.js';
import type { MpiLibrary } from '../mpi/library.js';
import { type JobShape, resolveShape } from '../plan/job-shape.js';
import type { Survey } from '../plan/machines.js';
import { sum } from '../support/arrays.js';
import type { Fact } from '../support/fact.js';
import type { Warning } from '../support/warnings.js';
import type { GpuVisibility } from './choices.js';

/** What was found out for one run. The later members are unset until their stage, and where nothing needs them. */
export interface SiteFacts extends StartFacts, NodeFacts {
  libsplace?: Fact<string>;
  /** Why no more files can be put where the nodes would read them. */
  unwritable?: string;
}

/** What is known before any node is held. */
export interface StartFacts {
  mpi: MpiLibrary;
  limits: LauncherLimits;
  /** The path of the rank helper. */
  helper: Fact<string>;
  /** Why the line has to run as it stands. */
  obstacle?: Warning;
  /** The job's, or before there is a job the first that is asked for. Unset for the default one. */
  partition?: string;
  /** The site's script that sets variables for each task. */
  taskProlog?: string;
}

export interface LauncherLimits {
  /** Only srun has a layout of its own to fall back on. */
  canRunPlain?: boolean;
  /** Hydra takes a host that comes back later in its file for another node. */
  startsOnlyBlocks: boolean;
  /** How MPI is told which ranks share a node, where that has a limit. Only the helper can correct `pmi2`'s answer. */
  nodeMapping?: 'pmi2' | 'pmix';
  /** The tasks may run in a container, where nobody knows beforehand whether the helper can. */
  mayLackHelper?: boolean;
  /** Nodes that are only pretended have no hardware to bind to. */
  binds: boolean;
  /** All ranks start on this machine, and so see our files. */
  isOneMachine?: boolean;
}

/** What is known once the nodes are. They may have refuted the helper, or shown an obstacle. */
export interface NodeFacts extends Partial<Pick<StartFacts, 'obstacle' | 'partition'>> {
  /** The nodes, and how many ranks the launcher would start on each. */
  shape?: JobShape;
  /** The number of ranks, where that is known though the shape is not. */
  ranks?: number;
  binding?: BindingOptions;
  survey?: Survey;
  /** srun would show each task only its own GPUs. */
  narrowsGpus?: boolean;
  /** Why the nodes cannot run what is in our cache. */
  unreachable?: string;
}

/** Unset where Slurm alone knows. */
export function ranksOf({ shape, ranks }: NodeFacts): number | undefined {
  return shape ? sum(resolveShape(shape).map((node) => node.ranks)) : ranks;
}

export function visibilityOf(
  { gpuVisibility = 'own' }: { gpuVisibility?: GpuVisibility },
  { narrowsGpus }: NodeFacts,
): Exclude<GpuVisibility, 'srun'> {
  if (gpuVisibility !== 'srun') return gpuVisibility;
  return narrowsGpus ? 'own' : 'local';
}

/** The helper, if it was built and the nodes can run it. */
export function helperOf({ helper, unreachable, unwritable }: SiteFacts): Fact<string> {
  const reason = helper.reason ?? unreachable ?? unwritable;
  return reason === undefined ? helper : { reason };
}
