// What a plan says about the library's own algorithms.
import { DENSE_NAMES, REDUCTION_NAMES } from '../schedule/names.js';

/** Libraries that choose among the same algorithms in the same way. `mpich-4.1` stands for later versions and MVAPICH 4 too. */
export const TUNER_NAMES = ['openmpi-4.1', 'openmpi-5.0', 'mpich-4.0', 'mpich-4.1'] as const;
export type TunerName = (typeof TUNER_NAMES)[number];

export const TUNED_COLLECTIVES = [...DENSE_NAMES, ...REDUCTION_NAMES] as const;
export type TunedCollective = (typeof TUNED_COLLECTIVES)[number];

/** How many blocks make up the size that the libraries choose by. */
export function blocksIn(collective: TunedCollective, ranks: number): number {
  return collective === 'allgather' || collective === 'reduce-scatter' ? ranks : 1;
}

export interface Tuning {
  tuner: TunerName;
  rules: TuningRule[];
}

/** Has the library take one of its algorithms in place of its default. */
export interface TuningRule {
  collective: TunedCollective;
  /** As the library names it. */
  algorithm: string;
  /** Unset for a rule that holds for every call of the collective. */
  scope?: RuleScope;
}

export type ScopedRule = TuningRule & RuleScope;

export function scopedAmong(rules: readonly TuningRule[]): ScopedRule[] {
  return rules.flatMap((rule) => (rule.scope ? { ...rule, ...rule.scope } : []));
}

export interface RuleScope extends Players {
  /** Bytes of one block, both included. */
  from: number;
  upTo: number;
}

/** Those who run an algorithm: all ranks of a communicator, or one leader from each of its nodes. */
export interface Players {
  ranks: number;
  areLeaders: boolean;
}

/** MPICH's conditions, each with what holds under it. A leaf has the key `algorithm=NAME`. */
export interface SelectionTree {
  [condition: string]: SelectionTree;
}

export interface TunableLibrary {
  tuner: TunerName;
  /** The defaults that are built into this copy of MPICH. Without them, those of its releases are taken. */
  tree?: SelectionTree;
}

/** What makes a library follow the rules. */
export interface TuningSettings {
  variables: Record<string, string>;
  /** The variable is to name a file with this text, which every rank reads. */
  file?: { variable: string; text: string };
}
