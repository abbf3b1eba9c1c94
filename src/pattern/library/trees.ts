// The trees along which MPI libraries broadcast and reduce. Ranks count from the root, and a parent is below its child.
import { powerOfTwoIn } from '../algorithms.js';

const RADIX = 4;

export type Tree = (child: number) => number;

/** Each gives a rank's parent. */
export const TREES = {
  star: () => 0,
  chain: (child) => child - 1,
  /** A subtree is a run of consecutive ranks. */
  binomial: (child) => child & (child - 1),
  /** Open MPI's binomial broadcast, in which the ranks that have the data pass it to as many again. */
  doubling: (child) => child - powerOfTwoIn(child),
  /** Open MPI fills each level with all the left children first. */
  binary: (child) => {
    const above = powerOfTwoIn(child + 1) / 2;
    return above - 1 + ((child + 1) % above);
  },
  knomial: (child) => {
    let span = RADIX;
    while (child % span === 0) span *= RADIX;
    return child - (child % span);
  },
} satisfies Record<string, Tree>;

export type TreeName = keyof typeof TREES;
