import type { Network } from '../fabric/network.js';
import type { Traffic } from '../pattern/traffic.js';
import type { Notices } from '../support/notices.js';
import type { Progress } from '../support/progress.js';
import type { Phasing } from './phases.js';

export const EFFORTS = ['low', 'normal', 'high'] as const;
export type Effort = (typeof EFFORTS)[number];

export interface MappingProblem {
  traffic: Traffic;
  /** The same traffic, where it comes in phases. */
  phasing?: Phasing;
  network: Network;
  /** Exactly how many ranks each node takes. Nodes are in Slurm's order. */
  capacity: Int32Array;
  effort: Effort;
  seed: number;
  /** The most threads to use. It changes the time, and never the result. */
  threads?: number;
  notices?: Notices;
  progress?: Progress;
}

/** The node of each rank. */
export type Placement = Int32Array;

export type Mapper = (problem: MappingProblem) => Placement | Promise<Placement>;
