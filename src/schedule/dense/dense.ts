import { range } from '../../support/arrays.js';
import type { Collective } from '../collective.js';
import type { DenseName } from '../names.js';

/**
 * A collective over all ranks of a communicator. A broadcast has the one block 0, and an alltoall the block
 * `source * ranks + target`. In the others a block has the number of the rank that it comes from or is for.
 */
export interface Dense extends Collective {
  name: DenseName;
  root: number;
}

export function denseOf(name: DenseName, ranks: number, root: number): Dense {
  const each = (count: number): Int32Array => range(ranks + 1).map((rank) => rank * count);
  const onRoot = (count: number): Int32Array => range(ranks + 1).map((rank) => (rank > root ? count : 0));
  const common = { name, ranks, root, slotsAdjoin: true };
  switch (name) {
    case 'bcast':
      return {
        ...common,
        blockStart: onRoot(1),
        slotStart: range(ranks + 1).map((rank) => (rank > root ? rank - 1 : rank)),
        wanted: new Int32Array(ranks - 1),
      };
    case 'gather':
      return { ...common, blockStart: each(1), slotStart: onRoot(ranks), wanted: range(ranks) };
    case 'scatter':
      return { ...common, blockStart: onRoot(ranks), slotStart: each(1), wanted: range(ranks) };
    case 'allgather':
      return {
        ...common,
        blockStart: each(1),
        slotStart: each(ranks),
        wanted: range(ranks * ranks).map((slot) => slot % ranks),
      };
    case 'alltoall':
      return {
        ...common,
        blockStart: each(ranks),
        slotStart: each(ranks),
        wanted: range(ranks * ranks).map((slot) => (slot % ranks) * ranks + Math.floor(slot / ranks)),
      };
  }
}
