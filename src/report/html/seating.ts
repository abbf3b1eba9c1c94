import type { Binding } from '../../bind/binding.js';
import type { Plan } from '../../plan/plan.js';
import { groupBy } from '../../support/arrays.js';
import type { Seating } from './model.js';

const MOST_NODES = 8192;
const MOST_RANKS = 131_072;

/** Each node's ranks. Most nodes bind theirs alike, so each way of binding is kept once. */
export function seatingOf({ nodes, ranks, views }: Plan): Seating {
  const ranksOn = groupBy(ranks.keys(), (rank) => ranks[rank].host);
  const count = Math.min(MOST_NODES, Math.ceil((nodes.length * MOST_RANKS) / ranks.length));
  const bindings: Binding[][] = [];
  const placeOf = new Map<string, number>();
  const shown = nodes.slice(0, count).map(({ host }, node) => {
    const members = ranksOn.get(host) ?? [];
    const seats = members.map((rank) => ranks[rank]).map(({ cpus, gpus, adapter }) => ({ cpus, gpus, adapter }));
    const key = JSON.stringify(seats);
    const binding = placeOf.get(key) ?? bindings.push(seats) - 1;
    placeOf.set(key, binding);
    return { host, ranks: members, binding, kind: views?.hardware?.kindOfNode[node] };
  });
  return { nodes: shown, nodeCount: nodes.length, bindings, kinds: views?.hardware?.kinds ?? [] };
}
