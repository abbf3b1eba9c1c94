import type { BinderName } from '../bind/binding.js';
import type { RunKey } from '../libsplace/files/profile-store.js';
import type { MpiName } from '../mpi/library.js';
import type { Inputs } from '../plan/inputs.js';
import type { Plan, ScheduleRequest } from '../plan/plan.js';
import type { Planner, PlanRequest } from '../plan/planner.js';
import type { NonblockingMode } from '../schedule/names.js';
import type { StrategyName } from '../select/selection.js';
import type { CommandLine } from '../slurm/command-line.js';
import type { Cache } from '../support/cache.js';
import type { Notices } from '../support/notices.js';
import type { ApplyMode, SectionTrigger } from './choices.js';

/** What `splace run` was asked to do, for a launcher to carry out. */
export interface Job {
  line: CommandLine;
  env: NodeJS.ProcessEnv;
  apply: ApplyMode;
  /** Settings that name the MPI behind a wrapper, and the tools to use. */
  tools: { mpi?: MpiName; cc?: string; mpicc?: string; mpiexec?: string };
  /** What libsplace is wanted for. `record` is a folder. */
  runtime: {
    record?: string;
    section?: SectionTrigger;
    reorder: boolean;
    learning?: Learning;
    traces?: boolean;
    packs?: boolean;
    schedules: ScheduleRequest;
    nonblocking?: NonblockingMode;
  };
  /** A plan made earlier, to be used in place of planning. */
  storedPlan?: Plan;
  plan: Planner;
  /** Binds the stored plan on the nodes as they are granted now. */
  rebind(plan: Plan, request: Pick<PlanRequest, 'survey' | 'binding'>): Promise<Plan>;
  strategy?: StrategyName | 'none';
  /** Seconds to wait for the chosen nodes. */
  selectWait: number;
  inputs(): Promise<Inputs>;
  binder?: BinderName;
  /** Whether the hardware is to be found on the nodes, since no file describes all of them. */
  discovers: boolean;
  /** Each rank sees all granted GPUs, its own first. */
  showsAllGpus: boolean;
  showsBinding: boolean;
  /** Reads all inputs and refuses those that are wrong, or wrong for this many ranks. */
  checkInputs(ranks?: number): Promise<void>;
  cache: Cache;
  notices: Notices;
  isStrict: boolean;
  isQuiet: boolean;
  dryRun: boolean;
  /** The launch is prepared in full, but the process that called us carries it out. */
  handsBack: boolean;
  /** Called once, when all is decided and nothing has been started. */
  announce(launch: Launch): void;
}

/** `--pattern auto`. */
export interface Learning {
  /** Looks for the profile of an earlier run. Call it as soon as the number of ranks is known. */
  settle(job: Job, ranks: number): Promise<void>;
  /** The run to record, once it is known that there is no profile of it. */
  wanted?: RunKey;
  /** The run whose profile is used, if there is one. */
  known?: RunKey;
}

/** As much of a job as it takes to find its program and its MPI. */
export type Program = Pick<Job, 'line' | 'env' | 'tools' | 'notices'>;

/** Returns the job's exit code. */
export type Launcher = (job: Job) => Promise<number>;

export interface Launch {
  /** Unset for a job that runs unplaced. */
  plan?: Plan;
  apply?: Exclude<ApplyMode, 'auto'>;
  /** The salloc command, where splace makes the allocation. */
  allocate?: string[];
  processes: Invocation[];
  net?: SafetyNet;
  afterwards?(exitCode: number): void;
}

/** What it takes to run the user's own line, should srun refuse the placed one. */
export interface SafetyNet {
  plain: Invocation;
  /** Where srun's options end in the placed line. */
  optionsEnd: number;
  /** The user's or the site's prolog of srun. */
  prolog?: string;
}

export interface Invocation {
  argv: string[];
  /** Changes to the environment; `undefined` removes a variable. */
  env: NodeJS.ProcessEnv;
}

/** One of the C parts, or why there is none. */
export type Built = { path: string } | { path?: undefined; problem: string };
