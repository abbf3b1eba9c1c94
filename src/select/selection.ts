import type { Fabric } from '../fabric/fabric.js';
import type { Traffic } from '../pattern/traffic.js';
import type { Notices } from '../support/notices.js';
import type { Pool } from './pool.js';

export const STRATEGY_NAMES = ['auto', 'compact', 'conflict-free'] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

export interface SelectionProblem {
  fabric: Fabric;
  /** The free hosts of one connected part of the fabric. */
  pool: Pool;
  count: number;
  /** The ranks on each node and their traffic, where the pattern is known. */
  job?: { traffic: Traffic; capacity: Int32Array };
  /** The hosts of each running job. */
  running: readonly (readonly string[])[];
  notices: Notices;
}

/** Chooses `count` of the pool's hosts, the required ones among them. */
export type Strategy = (problem: SelectionProblem) => string[] | Promise<string[]>;
