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
}

export const blockCount = ({ ranks, blockStart }: Collective): number => blockStart[ranks];
