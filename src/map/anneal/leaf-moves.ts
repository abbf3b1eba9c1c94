import { bucketsOf, inverse } from '../../support/arrays.js';
import type { Random } from '../../support/random.js';
import type { ExchangeGraph } from '../graph.js';
import type { Swapper } from './swapper.js';

const WORK_OF_A_DRAW = 20;

/**
 * Exchanges the groups of a busy leaf with those of another, all at once. A leaf with few links needs a quiet region, which
 * cannot come node by node, since half of a region is not quiet. `hot` lists groups, and rank 0 stays on node 0.
 */
export function swapLeaves(
  { swapper, capacity, random }: { swapper: Swapper; capacity: Int32Array; random: Random },
  { groups, nodeOf }: { groups: ExchangeGraph; nodeOf: Int32Array },
  hot: Int32Array,
  work: number,
): void {
  const { leafOf, leafCount } = swapper.network;
  const { start, members } = bucketsOf(leafOf, leafCount);
  const pairs = new Int32Array(2 * nodeOf.length);
  let groupOn = inverse(nodeOf);
  for (const end = swapper.work + work; swapper.work < end; swapper.work += WORK_OF_A_DRAW) {
    const own = leafOf[nodeOf[hot[random.below(hot.length)]]];
    const other = random.below(leafCount);
    const size = start[own + 1] - start[own];
    const otherSize = start[other + 1] - start[other];
    if (own === other || size < 2 || otherSize < size || otherSize > size + 1) continue;
    const turn = random.below(otherSize);
    let count = 0;
    for (let seat = 0; seat < size; seat++) {
      const a = members[start[own] + seat];
      const b = members[start[other] + ((seat + turn) % otherSize)];
      if (capacity[a] !== capacity[b] || a === 0 || b === 0) continue;
      pairs[count++] = groupOn[a];
      pairs[count++] = groupOn[b];
    }
    if (swapper.trySwaps(groups, nodeOf, pairs, count, 0)) groupOn = inverse(nodeOf);
  }
}
