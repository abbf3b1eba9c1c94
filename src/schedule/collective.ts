import type { Span } from './form/spans.js';

/**
 * What a collective must achieve. Rank `r` starts with the blocks from `blockStart[r]` up to `blockStart[r + 1]`, one in
 * each of its send slots. Its receive slots, from `slotStart[r]` on, must end with the blocks that `wanted` names.
 */
export interface Collective {
  ranks: number;
  blockStart: Int32Array;
  slotStart: Int32Array;
  wanted: Int32Array;
  /** Whether a rank's slots lie in memory in this order, one after the other. */
  slotsAdjoin?: boolean;
  /** The size of each block against the usual one, where they differ. */
  weights?: Float64Array;
  /**
   * The ranks' blocks are vectors, which are to be combined. A rank with a receive slot wants the whole result, or if that
   * is scattered the part with its own number. A usual block is then one such part.
   */
  reduction?: { isScattered: boolean };
}

export const blockCount = ({ ranks, blockStart }: Collective): number => blockStart[ranks];

/** A reduction has one send slot, so this is the place of its receive slot. */
export const RESULT_PLACE = 1;

export function resultSpan({ slotStart, reduction }: Collective, rank: number, divisions: number): Span | undefined {
  if (slotStart[rank] === slotStart[rank + 1]) return undefined;
  return reduction?.isScattered ? { from: rank, to: rank + 1 } : { from: 0, to: divisions };
}
