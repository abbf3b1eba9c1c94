import { hostsOf, type Plan } from '../plan/plan.js';
import type { Fact } from '../support/fact.js';
import type { Warning } from '../support/warnings.js';
import type { TuningSettings } from '../tuning/tuning.js';
import type { ApplyMode } from './choices.js';
import type { WorkerSetup } from './training.js';

export type LaunchDecision = PlacedDecision | PlainDecision;

interface Decided {
  /** What the user is told, a line each. */
  warnings: Warning[];
  /** The path of libsplace, if it goes under the program. */
  libsplace?: string;
}

export interface PlacedDecision extends Decided {
  kind: 'placed';
  plan: Plan;
  apply: Exclude<ApplyMode, 'auto'>;
  /** The rank that each process is given: under `runtime` by libsplace, and under `rank-order` by Cray's MPI. */
  rankOfProcess?: number[];
  helper?: string;
  /** For a training job. */
  workers?: WorkerSetup;
  /** What has the library follow the plan's rules, or why it is left to itself. Unset if the plan has none. */
  tuning?: Fact<TuningSettings>;
}

/** The user's line runs as it stands. */
export interface PlainDecision extends Decided {
  kind: 'plain';
  reason: Warning;
}

/** The host of each process, in the launcher's numbering. */
export function startingHosts({ plan, rankOfProcess }: Pick<PlacedDecision, 'plan' | 'rankOfProcess'>): string[] {
  return rankOfProcess ? rankOfProcess.map((rank) => plan.ranks[rank].host) : hostsOf(plan);
}
