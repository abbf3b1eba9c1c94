import { hashStep, hashWords } from '../support/word-hash.js';
import type { Traffic } from './traffic.js';

/** Two words that name a graph by its edges, in whatever order, as the runtime works them out. */
export function fingerprintOf({ ranks, start, targets }: Pick<Traffic, 'ranks' | 'start' | 'targets'>): number[] {
  return [1, 2].map((seed) => {
    let total = 0;
    for (let rank = 0; rank < ranks; rank++) {
      const ofSource = hashStep(hashStep(0, seed), rank);
      for (let entry = start[rank]; entry < start[rank + 1]; entry++)
        total = (total + hashStep(ofSource, targets[entry])) >>> 0;
    }
    return total;
  });
}

/** The same graph on other processes, or on the same ones in another order, is another thing to the runtime. */
export function fingerprintOn(graph: readonly number[], members: readonly number[]): number[] {
  return graph.map((word, index) =>
    members.reduce((total, member, rank) => (total + hashWords(0, [index + 3, rank, member])) >>> 0, word),
  );
}
