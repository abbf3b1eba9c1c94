import type { MpiLibrary } from '../mpi/library.js';
import type { Plan } from '../plan/plan.js';
import type { Allocation } from '../slurm/allocation.js';
import type { SlurmOption } from '../slurm/command-line.js';
import type { LaunchDecision, PlacedDecision } from './decision.js';
import type { NodeFacts, SiteFacts, StartFacts } from './facts.js';
import type { RunRequest, Workspace } from './request.js';

/** Finds the launcher's programs and limits, without touching a node. */
export type OpenLauncher = (request: RunRequest, mpi: MpiLibrary, workspace: Workspace) => Promise<Launcher>;

/** A launcher reports facts and turns a decision into commands. It decides nothing. */
export interface Launcher {
  facts: StartFacts;
  /** Set where the job has no nodes yet: Slurm's options, with those that its variables stand for. */
  toAllocate?: SlurmOption[];
  probe(held?: HeldNodes): Promise<NodeFacts>;
  /** `program` is what each rank runs, with libsplace under it if need be. */
  commands(decision: LaunchDecision, facts: SiteFacts, program: string[]): Commands;
  /** Lets go of what `probe` set aside. */
  release?(): void;
}

/** An allocation that was made for this run alone, or in a dry run one that could be. */
export interface HeldNodes {
  allocation: Allocation;
  /** Ours, with the variables that name the job. */
  env: NodeJS.ProcessEnv;
}

export interface Commands {
  processes: Invocation[];
  net?: SafetyNet;
  /** What the launcher would have warned of, had it been given the user's own line. */
  echoes?: string[];
}

export interface Launch extends Commands {
  /** Unset for a job that runs unplaced. */
  plan?: Plan;
  apply?: PlacedDecision['apply'];
  /** The salloc command, where splace makes the allocation. */
  allocate?: string[];
}

export interface Invocation {
  argv: string[];
  /** Changes to the environment; `undefined` removes a variable. */
  env: NodeJS.ProcessEnv;
}

/** What it takes to run the user's own line, should srun refuse the placed one. */
export interface SafetyNet {
  plain: Invocation;
  /** Where srun's options end in the placed line. */
  optionsEnd: number;
  /** The user's or the site's prolog of srun. */
  prolog?: string;
}
