import { Draft } from './draft.js';
import type { Span } from './spans.js';

/** What a message does in the rank that gets it. A reduction's draft has these where others name a block. */
export const REPLACES = 0;
export const JOINS_IN_ORDER = 1;
export const JOINS_ON_THE_RIGHT = 2;

/** Each rank has one running result for each part of the vector, and sends it as it was before the round. */
export class ReductionDraft extends Draft {
  /** Lowering one takes far more memory for each piece. */
  protected override readonly mostPieces = 2 ** 21;

  /** The target combines these parts with its own, with the lower ranks' on the left. */
  contribute(round: number, source: number, target: number, spans: readonly Span[]): void {
    for (const { from, to } of spans) this.carry(round, source, target, JOINS_IN_ORDER, from, to);
  }

  /** The same for an algorithm that cannot keep the ranks' order anyway. It saves a copy. */
  contributeInAnyOrder(round: number, source: number, target: number, spans: readonly Span[]): void {
    for (const { from, to } of spans) this.carry(round, source, target, JOINS_ON_THE_RIGHT, from, to);
  }

  /** The target takes these finished parts in place of its own. */
  deliver(round: number, source: number, target: number, spans: readonly Span[]): void {
    for (const { from, to } of spans) this.carry(round, source, target, REPLACES, from, to);
  }
}
