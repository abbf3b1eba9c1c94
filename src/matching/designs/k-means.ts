// Clusters the sources by k-means on their loads (Ghazimirsaeed, 2019). The first centres are spread evenly over the
// distinct loads, so that the result never varies, and k is fixed.
import { groupBy, minimumBy, sum } from '../../support/arrays.js';
import { clusteredBy } from './clustering.js';

const CLUSTERS = 16;
const MOST_ROUNDS = 100;

export const kMeans = clusteredBy((loads) => meansOf(loads, CLUSTERS));

export function meansOf(loads: readonly number[], most: number): number[] {
  const distinct = [...new Set(loads)].sort((a, b) => a - b);
  const count = Math.min(most, distinct.length);
  let centres = Array.from(
    { length: count },
    (_, index) => distinct[Math.floor(((index + 0.5) * distinct.length) / count)],
  );
  const nearest = (load: number): number => minimumBy(centres.keys(), (index) => Math.abs(centres[index] - load));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const clusters = groupBy(loads, nearest);
    const moved = centres.map((centre, index) => {
      const members = clusters.get(index);
      return members ? sum(members) / members.length : centre;
    });
    if (moved.every((centre, index) => centre === centres[index])) break;
    centres = moved;
  }
  return loads.map(nearest);
}
