import { range } from '../../support/arrays.js';
import type { Collective } from '../collective.js';
import type { ReductionName } from '../names.js';

export interface Reduction extends Collective {
  name: ReductionName;
  root: number;
}

export function reductionOf(name: ReductionName, ranks: number, root: number): Reduction {
  const isRooted = name === 'reduce';
  return {
    name,
    ranks,
    root,
    blockStart: range(ranks + 1),
    slotStart: range(ranks + 1).map((rank) => (isRooted ? Number(rank > root) : rank)),
    wanted: new Int32Array(isRooted ? 1 : ranks),
    reduction: { isScattered: name === 'reduce-scatter' },
  };
}
