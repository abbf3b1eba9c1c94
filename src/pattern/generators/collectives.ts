import { binomialTree, doublingExchange, ringExchange, type Send, subtreeSize } from '../algorithms.js';
import type { Description, Recipe } from '../description.js';
import { TrafficBuilder } from '../traffic.js';

type Generator = (description: Description) => Recipe;

export const ring: Generator = collective(ringExchange);
export const recursiveDoubling: Generator = collective(doublingExchange);

export const binomialBcast: Generator = collective((ranks, send) =>
  binomialTree(ranks, (parent, child) => send(parent, child, 1)),
);

export const binomialGather: Generator = collective((ranks, send) =>
  binomialTree(ranks, (parent, child) => send(child, parent, subtreeSize(child, ranks))),
);

function collective(sendAll: (ranks: number, send: Send) => void): Generator {
  return (description) => {
    const bytes = description.bytes();
    return {
      generate(ranks) {
        const builder = new TrafficBuilder();
        sendAll(ranks, (source, target, blocks) => builder.add(source, target, blocks * bytes));
        return builder.build(ranks);
      },
    };
  };
}
