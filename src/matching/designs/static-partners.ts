// Partner/non-partner queues from a profile (Ghazimirsaeed, 2019): a source with more than the mean load gets its own
// list, and the rest share one. We cap the partners as the dynamic form does, and need no perfect hash to find them.
import { sum } from '../../support/arrays.js';
import { type Design, mostLists } from '../queue.js';
import { GroupedQueue } from '../split-queue.js';

const SHARED = -1;

export const staticPartners: Design = ({ search, loads, ranks }) => {
  const partners = new Set(choosePartners(loads, mostLists(ranks)));
  return new GroupedQueue(search, (peer) => (partners.has(peer) ? peer : SHARED));
};

/** The heaviest come first, and no more than there is room for. */
export function choosePartners(loads: ReadonlyMap<number, number>, room: number): number[] {
  const mean = sum([...loads.values()]) / loads.size;
  const heavy = [...loads].filter(([, load]) => load > mean).sort(([, a], [, b]) => b - a);
  return heavy.slice(0, room).map(([peer]) => peer);
}
