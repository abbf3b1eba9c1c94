import { range } from '../../support/arrays.js';
import type { Graph } from '../graph.js';
import type { Grid } from './grid.js';

/** The row-major grid, if there is one, in which rank 0 talks to just the ranks of its lines, as in the pencils of an FFT. */
export function findGridOfLines({ size, start, neighbours }: Graph): Grid | undefined {
  const others = neighbours.slice(0, start[1]).sort();
  const dims: number[] = [];
  let stride = 1;
  for (let index = 0; index < others.length; ) {
    if (others[index] % stride !== 0) return undefined;
    // An axis may carry no traffic.
    if (others[index] > stride) dims.unshift(others[index] / stride);
    stride = others[index];
    let length = 1;
    // The first rank of the next axis continues the run, but does not talk to the ranks of this line.
    const line = new Set(neighbours.subarray(start[stride], start[stride + 1])).add(stride);
    for (; others[index] === length * stride && line.has(others[index]); index++) length++;
    dims.unshift(length);
    stride *= length;
  }
  if (dims.length === 0 || size % stride !== 0) return undefined;
  return { dims: size > stride ? [size / stride, ...dims] : dims, rankAt: range(size) };
}
