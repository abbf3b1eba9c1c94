import { hashStep } from '../support/word-hash.js';
import type { Traffic } from './traffic.js';

/** Two words that name a graph by its distinct edges between different ranks, as the runtime works them out. */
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
