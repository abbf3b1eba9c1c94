// Who sends how many blocks to whom in the classic collective algorithms (Thakur, Rabenseifner and Gropp, 2005).

export type Send = (source: number, target: number, blocks: number) => void;

/** An allgather in which each rank passes a block to the next, once for every other rank. */
export function ringExchange(ranks: number, send: Send): void {
  for (let rank = 0; rank < ranks; rank++) send(rank, (rank + 1) % ranks, ranks - 1);
}

/** An allgather whose messages double at each stage. Ranks beyond a power of two go through a partner below it. */
export function doublingExchange(ranks: number, send: Send): void {
  const core = powerOfTwoIn(ranks);
  const extra = ranks - core;
  for (let rank = 0; rank < extra; rank++) {
    send(core + rank, rank, 1);
    send(rank, core + rank, ranks - 1);
  }
  hypercube(core, (rank, span) => {
    const extraHeld = Math.min(span, Math.max(0, extra - (rank - (rank % span))));
    send(rank, rank ^ span, span + extraHeld);
  });
}

/** Visits each rank once for each power of two below `ranks`. Its partner at that stage is `rank ^ span`. */
export function hypercube(ranks: number, visit: (rank: number, span: number) => void): void {
  for (let span = 1; span < ranks; span *= 2) for (let rank = 0; rank < ranks; rank++) visit(rank, span);
}

/** In a binomial tree a rank's parent is the rank without its lowest set bit. */
export function binomialTree(ranks: number, visit: (parent: number, child: number) => void): void {
  for (let rank = 1; rank < ranks; rank++) visit(rank & (rank - 1), rank);
}

export function subtreeSize(rank: number, ranks: number): number {
  return Math.min(rank & -rank, ranks - rank);
}

export function powerOfTwoIn(ranks: number): number {
  return 2 ** (31 - Math.clz32(ranks));
}
