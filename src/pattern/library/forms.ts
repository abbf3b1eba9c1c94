// Who sends how many blocks to whom in the algorithms that MPI libraries choose from (Thakur, Rabenseifner and Gropp, 2005;
// Chen et al., 2005 for the neighbour exchange). Ranks count from the root. A vector that is broadcast or reduced is one block.
import { checkLimit } from '../../input/limits.js';
import { doublingExchange, hypercube, ringExchange, type Send, subtreeSize } from '../algorithms.js';
import { TREES, type Tree, type TreeName } from './trees.js';

export type Form = (ranks: number, send: Send) => void;

export const reversed =
  (form: Form): Form =>
  (ranks, send) =>
    form(ranks, (source, target, blocks) => send(target, source, blocks));

export const scaled =
  (form: Form, factor: (ranks: number) => number): Form =>
  (ranks, send) =>
    form(ranks, (source, target, blocks) => send(source, target, blocks * factor(ranks)));

export const inTurn =
  (...forms: Form[]): Form =>
  (ranks, send) => {
    for (const form of forms) form(ranks, send);
  };

const inPieces = (form: Form): Form => scaled(form, (ranks) => 1 / ranks);

function alongTrees(direct: (form: Form) => Form): Record<TreeName, Form> {
  const formOf = (parentOf: Tree): Form =>
    direct((ranks, send) => {
      for (let child = 1; child < ranks; child++) send(parentOf(child), child, 1);
    });
  const entries = Object.entries(TREES).map(([name, tree]) => [name, formOf(tree)]);
  return Object.fromEntries(entries) as Record<TreeName, Form>;
}

/** One block along each branch, from the root or towards it. */
export const down = alongTrees((form) => form);
export const up = alongTrees(reversed);

export const binomialScatter: Form = (ranks, send) => {
  for (let child = 1; child < ranks; child++) send(TREES.binomial(child), child, subtreeSize(child, ranks));
};
export const binomialGather = reversed(binomialScatter);

export const ringAllgather: Form = ringExchange;
export const doublingAllgather: Form = doublingExchange;

export const bruckAllgather: Form = (ranks, send) =>
  hypercube(ranks, (rank, span) => send(rank, (rank - span + ranks) % ranks, Math.min(span, ranks - span)));

/** For an even number of ranks: one block to the partner, and then two at a time to either side in turn. */
export const neighbourAllgather: Form = (ranks, send) => {
  const steps = ranks / 2 - 1;
  for (let rank = 0; rank < ranks; rank++) {
    send(rank, rank ^ 1, 1 + 2 * Math.floor(steps / 2));
    send(rank, (rank + (rank % 2 === 0 ? ranks - 1 : 1)) % ranks, 2 * Math.ceil(steps / 2));
  }
};

export const scatterThenDoubling = inPieces(inTurn(binomialScatter, doublingAllgather));
export const scatterThenRing = inPieces(inTurn(binomialScatter, ringAllgather));

export const directAlltoall: Form = (ranks, send) => {
  checkLimit('rank pairs', ranks * (ranks - 1));
  for (let source = 0; source < ranks; source++) for (let target = 0; target < ranks; target++) send(source, target, 1);
};

export const bruckAlltoall: Form = (ranks, send) =>
  hypercube(ranks, (rank, span) => {
    const blocksWithBit = Math.floor(ranks / (2 * span)) * span + Math.max(0, (ranks % (2 * span)) - span);
    send(rank, (rank + span) % ranks, blocksWithBit);
  });

export const doublingScan: Form = (ranks, send) =>
  hypercube(ranks, (rank, span) => (rank ^ span) < ranks && send(rank, rank ^ span, 1));
