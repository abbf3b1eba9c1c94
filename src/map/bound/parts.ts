import { range } from '../../support/arrays.js';

/** The job's nodes, divided into parts: single nodes, leaves or clusters. What leaves a part must pass its links. */
export interface Parts {
  /** The ranks of each part. */
  sizes: Int32Array;
  /** How many links of the usual rate its traffic can at best be spread over. */
  widths: Float64Array;
  /** The bytes that pass them under every placement. */
  fixed: Float64Array;
}

/**
 * The busiest link if each part sends at least `cutOf(size)`, and all of them together are spared at most `spared`.
 * The bytes of any choice of parts over their widths is a bound, and the most crowded parts make the best one.
 */
export function boundOfCuts({ sizes, widths, fixed }: Parts, cutOf: (size: number) => number, spared = 0): number {
  const cuts = new Map([...new Set(sizes)].map((size) => [size, cutOf(size)]));
  const bytes = fixed.map((always, part) => always + (cuts.get(sizes[part]) ?? 0));
  const crowding = bytes.map((value, part) => value / widths[part]);
  let [total, width, bound] = [-spared, 0, 0];
  for (const part of range(sizes.length).sort((a, b) => crowding[b] - crowding[a])) {
    total += bytes[part];
    width += widths[part];
    bound = Math.max(bound, total / width);
  }
  return bound;
}

/** The busiest link if some part, and it may be any, sends at least `cutOf(size)`. */
export function boundOfOneCut({ sizes, widths, fixed }: Parts, cutOf: (size: number) => number): number {
  const cuts = new Map([...new Set(sizes)].map((size) => [size, cutOf(size)]));
  return fixed.reduce(
    (least, always, part) => Math.min(least, (always + (cuts.get(sizes[part]) ?? 0)) / widths[part]),
    Number.POSITIVE_INFINITY,
  );
}
