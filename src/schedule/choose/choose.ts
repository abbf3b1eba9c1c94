import { minimumBy } from '../../support/arrays.js';
import { LIBRARY } from '../names.js';

/** A schedule has to be predicted to take no more than this share of the time of the library's own call. */
export const CLEAR_GAIN = 0.85;
const LARGEST_BLOCK = 2 ** 24;

export interface Offer {
  algorithm: string;
  seconds(blockBytes: number): number;
}

/** The last range has no end. */
export interface SizeRange {
  upTo?: number;
  algorithm: string;
}

/** The cheapest offer, or the library where none clearly beats it. */
export function cheapest(
  offers: readonly Offer[],
  library: Offer['seconds'],
  price: (seconds: Offer['seconds']) => number,
): string {
  const rival = { algorithm: LIBRARY, seconds: (bytes: number) => library(bytes) * CLEAR_GAIN };
  return minimumBy([rival, ...offers], ({ seconds }) => price(seconds)).algorithm;
}

/** The winner for each size of block, with the sizes at which it changes. */
export function rangesOf(offers: readonly Offer[], library: Offer['seconds']): SizeRange[] {
  const winnerAt = (bytes: number): string => cheapest(offers, library, (seconds) => seconds(bytes));
  const ranges: SizeRange[] = [];
  let algorithm = winnerAt(1);
  for (let low = 1; low < LARGEST_BLOCK; ) {
    let high = 2 * low;
    const changes = winnerAt(high) !== algorithm;
    while (changes && high - low > 1) {
      const middle = (low + high) >> 1;
      if (winnerAt(middle) === algorithm) low = middle;
      else high = middle;
    }
    if (changes) {
      ranges.push({ upTo: low, algorithm });
      algorithm = winnerAt(high);
    }
    low = high;
  }
  return [...ranges, { algorithm }];
}

export function algorithmAt(ranges: readonly SizeRange[], blockBytes: number): string {
  return ranges.find(({ upTo = Infinity }) => blockBytes <= upTo)?.algorithm ?? LIBRARY;
}
