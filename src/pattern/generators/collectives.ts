import { checkLimit } from '../../input/limits.js';
import { binomialTree, doublingExchange, ringExchange, type Send, subtreeSize } from '../algorithms.js';
import type { Description, NamedCollective, Recipe } from '../description.js';
import { TrafficBuilder } from '../traffic.js';

type Generator = (description: Description) => Recipe;

export const ring: Generator = collective(['allgather'], ringExchange);
export const recursiveDoubling: Generator = collective(['allgather'], (ranks, send) => {
  checkLimit('rank pairs', ranks * Math.floor(Math.log2(ranks)));
  doublingExchange(ranks, send);
});

export const binomialBcast: Generator = collective(['bcast'], (ranks, send) =>
  binomialTree(ranks, (parent, child) => send(parent, child, 1)),
);

export const binomialGather: Generator = collective(['gather', 'scatter'], (ranks, send) =>
  binomialTree(ranks, (parent, child) => send(child, parent, subtreeSize(child, ranks))),
);

function collective(names: NamedCollective['name'][], sendAll: (ranks: number, send: Send) => void): Generator {
  return (description) => {
    const bytes = description.bytes();
    return {
      collectives: () => names.map((name) => ({ name, bytes })),
      generate(ranks) {
        const builder = new TrafficBuilder();
        sendAll(ranks, (source, target, blocks) => builder.add(source, target, blocks * bytes));
        return builder.build(ranks);
      },
    };
  };
}
