import type { BinderName } from '../bind/binding.js';
import type { LibsplaceWishes } from '../libsplace/wishes.js';
import type { MapperName } from '../map/mappers.js';
import type { MpiName } from '../mpi/library.js';
import type { Plan } from '../plan/plan.js';
import type { StrategyName } from '../select/selection.js';
import type { CommandLine } from '../slurm/command-line.js';
import type { Cache } from '../support/cache.js';
import type { Notices } from '../support/notices.js';
import type { ApplyMode, GpuVisibility, LauncherName } from './choices.js';
import type { FrameworkName, Training } from './training.js';

/** What `splace run` was asked to do: its options, the settings and the program, as plain data. */
export interface RunRequest {
  line: CommandLine;
  env: NodeJS.ProcessEnv;
  /** Under `emit` the launch is prepared in full, and the SPANK plugin that called us carries it out. */
  mode: 'execute' | 'dry-run' | 'emit';
  launcher?: LauncherName;
  apply: ApplyMode;
  /** Settings that name the MPI behind a wrapper, and the tools to use. */
  tools: { mpi?: MpiName; cc?: string; mpicc?: string; mpiexec?: string };
  framework?: FrameworkName;
  /** Set once the line has been found to train a model. */
  training?: Training;
  libsplace: LibsplaceWishes;
  learning?: Learning;
  mapper?: MapperName;
  /** A plan made earlier, to be used in place of planning. */
  storedPlan?: Plan;
  strategy?: StrategyName | 'none';
  /** Seconds to wait for the chosen nodes. */
  selectWait: number;
  binder?: BinderName;
  /** Whether the hardware is to be found on the nodes, since no file describes all of them. */
  discovers: boolean;
  gpuVisibility?: GpuVisibility;
  showsBinding: boolean;
  isStrict: boolean;
  isQuiet: boolean;
}

/** `--pattern auto`. */
export interface Learning {
  /** From `auto:NAME`. */
  name?: string;
  /** Whatever else shapes the plans. Runs are compared only while it stays the same. */
  settings: string;
}

/** Where a run keeps its files, and where it speaks. */
export interface Workspace {
  cache: Cache;
  notices: Notices;
}
