export const SEND = 0;
export const RECEIVE = 1;
export const COPY = 2;
export const COMBINE = 3;

export const isMessage = (kind: number): boolean => kind === SEND || kind === RECEIVE;

/**
 * The one form of every schedule: for each rank, a graph of steps. Rank `r` has the steps from `stepStart[r]` up to
 * `stepStart[r + 1]`, and the other `…Start` arrays cut up their lists by step in the same way.
 *
 * A rank's places are its send slots, then its receive slots, then its scratch slots. Sizes and addresses are known only
 * when the collective is called.
 */
export interface Schedule {
  /** As the algorithm counts them. Steps of different rounds may well run together. */
  rounds: number;
  /** A segment covers the bytes from `from / divisions` of its place up to `to / divisions`, both rounded down. */
  divisions: number;
  /** MPI gets datatypes for the messages that would otherwise be packed. */
  usesDatatypes?: boolean;
  /** Its messages are puts, and even the empty ones travel. */
  isOneSided?: boolean;
  scratchSlots: Int32Array;
  stepStart: Int32Array;
  kind: Int32Array;
  peer: Int32Array;
  /** Tells apart the messages from one rank to another. */
  tag: Int32Array;
  /**
   * A message is its segments one after the other. A copy has them in pairs of source and destination, and a step that
   * combines in threes of left operand, right operand and result.
   */
  segmentStart: Int32Array;
  place: Int32Array;
  from: Int32Array;
  to: Int32Array;
  /** The earlier steps of the same rank that must have finished. */
  needStart: Int32Array;
  needs: Int32Array;
}

/** No message waits for anything, so MPI alone can finish a call once it has been started. */
export function isDirect(schedule: Schedule): boolean {
  const { kind, needStart } = schedule;
  return !usesScratch(schedule) && kind.every((what, step) => what === COPY || needStart[step] === needStart[step + 1]);
}

/** Some rank holds blocks that its own arguments say nothing of. */
export function usesScratch({ scratchSlots }: Schedule): boolean {
  return scratchSlots.some((slots) => slots > 0);
}
