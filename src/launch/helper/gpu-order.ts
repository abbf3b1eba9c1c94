import type { Plan } from '../../plan/plan.js';
import { groupBy, tally } from '../../support/arrays.js';
import type { PlacedDecision } from '../decision.js';

/** The plan with each rank's GPUs replaced by one list for its node, in which entry `SLURM_LOCALID` is the rank's own. */
export function withLocalOrder({ plan, rankOfProcess }: Pick<PlacedDecision, 'plan' | 'rankOfProcess'>): Plan {
  const inLocalOrder = groupBy(rankOfProcess?.map((rank) => plan.ranks[rank]) ?? plan.ranks, ({ host }) => host);
  const listOf = new Map(
    [...inLocalOrder].map(([host, ranks]) => [host, orderGpus(ranks.map(({ gpus = [] }) => gpus))]),
  );
  return { ...plan, ranks: plan.ranks.map((rank) => (rank.gpus ? { ...rank, gpus: listOf.get(rank.host) } : rank)) };
}

/** Given each local rank's GPUs, the order in which most ranks find their first at their own number, modulo the count. */
export function orderGpus(planned: number[][]): number[] {
  const all = [...new Set(planned.flat())];
  const wishes = planned.flatMap(([first], local) => (first === undefined ? [] : `${local % all.length} ${first}`));
  const order = new Array<number | undefined>(all.length).fill(undefined);
  for (const [wish] of [...tally(wishes)].sort(([, a], [, b]) => b - a)) {
    const [place, gpu] = wish.split(' ').map(Number);
    if (order[place] === undefined && !order.includes(gpu)) order[place] = gpu;
  }
  const rest = all.filter((gpu) => !order.includes(gpu));
  return order.flatMap((gpu) => gpu ?? rest.splice(0, 1));
}
