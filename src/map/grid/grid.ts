/** Ranks that sit on a grid: `rankAt` gives the rank at each row-major position. */
export interface Grid {
  dims: number[];
  rankAt: Int32Array;
}

/** The distance between two coordinates, the short way round. */
export function stepsBetween(a: number, b: number, size: number): number {
  const steps = Math.abs(a - b);
  return Math.min(steps, size - steps);
}
