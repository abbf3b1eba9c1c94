export interface Bins {
  labels: string[];
  /** Item `i` is in bin `floor(i / perBin)`. */
  perBin: number;
}

/** Cuts a row of named items into at most `most` runs of one length. */
export function binsOf(count: number, most: number, nameOf: (item: number) => string): Bins {
  const perBin = Math.max(1, Math.ceil(count / most));
  const labels = Array.from({ length: Math.ceil(count / perBin) }, (_, bin) => {
    const [first, last] = [bin * perBin, Math.min(count, (bin + 1) * perBin) - 1];
    return first === last ? nameOf(first) : `${nameOf(first)} … ${nameOf(last)}`;
  });
  return { labels, perBin };
}
