import type { DenseOperation } from '../profile/profile.js';
import type { Form } from './forms.js';

/** The algorithm for so many ranks and a block of so many bytes. */
export type Rule = (ranks: number, bytes: number) => Form;

/** A barrier moves no bytes, and the ranks have counted the other missing ones pair by pair. */
export type ModelledOperation = Exclude<DenseOperation, 'barrier' | 'gatherv' | 'scatterv' | 'alltoallv' | 'alltoallw'>;
export type Rules = Record<ModelledOperation, Rule>;

/** How a communicator lies on its nodes. */
export interface Spread {
  ranks: number;
  nodes: number;
  /** Whether each node has as many of its ranks. */
  isEven: boolean;
}

/** What one MPI library does with its default settings. */
export interface LibraryModel {
  rules: Rules;
  /** Where nodes hold several ranks: the rule among one leader of each node, if the call goes through those. */
  amongLeaders?(operation: ModelledOperation, bytes: number, spread: Spread): Rule | undefined;
}

/** `first`, and from each number on what follows that number. */
export function stepwise<T extends object>(first: T, ...later: (number | T)[]): (value: number) => T {
  return (value) => {
    let chosen = first;
    for (const item of later) {
      if (typeof item !== 'number') chosen = item;
      else if (value < item) break;
    }
    return chosen;
  };
}

export function isPowerOfTwo(ranks: number): boolean {
  return (ranks & (ranks - 1)) === 0;
}
