// Three-step aggregation (Collom, Li and Bienz, 2023): all that one node has for another is gathered on one rank, crosses
// in one message, and is spread on the other side. An allgather's block crosses once for each node. The paper only says
// that the load is balanced: we give the heaviest pair of nodes first to the least loaded rank, and let the messages
// inside a node ride with the gathering ones.

import { groupBy, minimumBy, range } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import type { Exchange } from '../neighbourhood/exchange.js';

interface Crossing {
  from: number;
  to: number;
  weight: number;
  sender: number;
  receiver: number;
}

export const aggregate: Algorithm<Exchange> =
  () =>
  ({ ranks, graph: { sources, targets }, blockOf, weights }, { layout: { nodeOf, network } }) => {
    const crossings = new Map<number, Crossing>();
    const keyOf = (edge: number): number => nodeOf[sources[edge]] * network.nodeCount + nodeOf[targets[edge]];
    for (let edge = 0; edge < targets.length; edge++) {
      const [from, to] = [nodeOf[sources[edge]], nodeOf[targets[edge]]];
      if (from === to) continue;
      const crossing = crossings.get(keyOf(edge)) ?? { from, to, weight: 0, sender: 0, receiver: 0 };
      crossing.weight += weights?.[blockOf[edge]] ?? 1;
      crossings.set(keyOf(edge), crossing);
    }
    appointLeaders([...crossings.values()], nodeOf);
    const draft = new Draft(ranks);
    for (let edge = 0; edge < targets.length; edge++) {
      const { sender, receiver } = crossings.get(keyOf(edge)) ?? { sender: targets[edge], receiver: targets[edge] };
      draft.carry(0, sources[edge], sender, blockOf[edge]);
      draft.carry(1, sender, receiver, blockOf[edge]);
      draft.carry(2, receiver, targets[edge], blockOf[edge]);
    }
    return draft;
  };

function appointLeaders(crossings: Crossing[], nodeOf: Int32Array): void {
  const ranksOn = groupBy(range(nodeOf.length), (rank) => nodeOf[rank]);
  const [sending, receiving] = [new Float64Array(nodeOf.length), new Float64Array(nodeOf.length)];
  const appoint = (node: number, load: Float64Array, weight: number): number => {
    const leader = minimumBy(ranksOn.get(node) ?? [], (rank) => load[rank]);
    load[leader] += weight;
    return leader;
  };
  for (const crossing of crossings.sort((a, b) => b.weight - a.weight)) {
    crossing.sender = appoint(crossing.from, sending, crossing.weight);
    crossing.receiver = appoint(crossing.to, receiving, crossing.weight);
  }
}
