import type { Binding } from '../bind/binding.js';
import type { Metrics } from '../map/metrics.js';
import type { SizeRange } from '../schedule/choose/choose.js';
import type { CostConstants } from '../schedule/choose/constants.js';
import type { CollectiveName, ReductionMode } from '../schedule/names.js';
import type { TunableLibrary, Tuning } from '../tuning/tuning.js';
import type { Views } from './views/views.js';

export const PLAN_FORMAT = 'splace-plan';
export const PLAN_VERSION = 1;

/** These do not choose which ranks share a node by what they send. */
const BLIND_MAPPERS = ['block', 'cyclic', 'by-switch', 'node-order', 'hostfile'];

/** Everything that is decided before launch. `docs/formats.md` describes the file. */
export interface Plan {
  format: typeof PLAN_FORMAT;
  version: typeof PLAN_VERSION;
  /** How it was made. A placement that was only scored has the mapper `hostfile`. */
  mapper: string;
  effort: string;
  seed: number;
  patterns: string[];
  gpuPatterns?: string[];
  routes: 'tables' | 'modelled';
  /** What the user should know about it, a line each. */
  notes: string[];
  /** In Slurm's order. */
  nodes: NodeSlots[];
  /** Predicted for this placement, and for Slurm's blocks on the same nodes. */
  metrics: {
    planned: Metrics;
    default: Metrics;
    /** What no placement with as many ranks on each of these nodes can go below. Older plans lack it. */
    bound?: Pick<Metrics, 'busiestLink'>;
  };
  predicted?: PredictedTimes;
  /** The busiest link of this placement, if any traffic leaves a node. */
  bottleneck?: { link: string; joinsSwitches: boolean };
  ranks: ({ host: string } & Binding)[];
  reordering?: Reordering;
  schedules?: ScheduleSet[];
  tuning?: Tuning;
  views?: Views;
}

/**
 * The time that the traffic takes, phase after phase. Links' true rates are seldom known, so only ratios count. Those hold
 * between any plans for the same patterns on the same fabric, whatever their mappers and nodes.
 */
export interface PredictedTimes {
  /** Slurm's blocks, and this placement, with the library's own collectives. */
  default: number;
  planned: number;
  /** This placement with the plan's schedules, if it has any. */
  scheduled?: number;
  /** The same if floating-point reductions were allowed to take schedules too. Unset if they are, or would not gain. */
  reordered?: number;
  /** This placement with the plan's choice among the library's algorithms, if it has one, and no schedules. */
  tuned?: number;
  /** How many phases there are. Unset if all traffic flows at once, so that the time is the busiest link's. */
  phases?: number;
}

export interface ScheduleRequest {
  /** Each collective takes the first that can do it, and the rest take `auto` if that is among them. */
  algorithms?: readonly string[];
  reductions?: ReductionMode;
  costs?: Partial<CostConstants>;
  /** The collectives that the program is known to call. Unset, it is taken to call them all. */
  called?: CollectiveName[];
  /** Whether it is known to make persistent neighbourhood calls, or known not to. */
  persistent?: boolean;
}

export interface TuningRequest extends ScheduleRequest {
  /** By default the one that a profile or `mpi` names. */
  library?: TunableLibrary;
}

/** The schedules for one collective on one communicator. */
export interface ScheduleSet {
  collective: CollectiveName;
  root: number;
  fingerprint: number[];
  /** World ranks; unset for all of them in order. */
  members?: number[];
  /** Whether regular calls choose by `ranges`. All others take `irregular`. */
  hasOneSize: boolean;
  isForced: boolean;
  ranges: SizeRange[];
  irregular: string;
  variants: PlannedSchedule[];
  /** For persistent calls, which take the first that they may. Unless forced, it must first win a trial. */
  oneSided?: { isForced: boolean; variants: PlannedSchedule[] };
}

export interface PlannedSchedule {
  algorithm: string;
  rounds: number;
  messages: number;
  offNodeMessages: number;
  steps: string;
  checksum: string;
}

/** What the runtime needs in order to honour `reorder=1`. */
export interface Reordering {
  /** The ranks were placed for their traffic, and a reordering would undo that. */
  keepsRanks: boolean;
  /** For each of `nodes`, a number for each group of switches that it is under, nearest first. */
  groups: number[][];
  graphs: GraphOrder[];
}

export interface GraphOrder {
  fingerprint: number[];
  /** The world rank of each process of the communicator, and the vertex that it is to play. */
  members: number[];
  vertices: number[];
}

export interface NodeSlots {
  host: string;
  ranks: number;
  gpuVendor?: 'nvidia' | 'amd';
  /** The active port of each adapter that MPI can be told to use. */
  verbsPorts?: Record<string, number>;
  /** In a plan for a launch: the variables that the helper may set, and the adapters' numbers if OFI's is among them. */
  variables?: string[];
  ofiNics?: Record<string, number>;
}

export function withoutSchedules({ schedules, ...plan }: Plan): Plan {
  return { ...plan, predicted: plan.predicted && { ...plan.predicted, scheduled: undefined } };
}

export function withoutTuning({ tuning, ...plan }: Plan): Plan {
  return { ...plan, predicted: plan.predicted && { ...plan.predicted, tuned: undefined } };
}

export function hostsOf({ ranks }: Plan): string[] {
  return ranks.map(({ host }) => host);
}

export function formatPlan(plan: Plan): string {
  return `${JSON.stringify(plan)}\n`;
}

export function hasTraffic({ patterns, gpuPatterns = [] }: Plan): boolean {
  return patterns.length + gpuPatterns.length > 0;
}

export function isPlacedForTraffic(plan: Plan): boolean {
  return hasTraffic(plan) && !BLIND_MAPPERS.includes(plan.mapper);
}

export function isSlurmDefault({ nodes, ranks }: Plan): boolean {
  const inBlocks = nodes.flatMap(({ host, ranks: count }) => new Array<string>(count).fill(host));
  return ranks.every(({ host }, rank) => host === inBlocks[rank]);
}
