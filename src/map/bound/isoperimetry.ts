// The most weight that a set of some size can hold inside, on a product of lines and rings. Small sets are cut into layers,
// which is the compression of Bollobás and Leader (1991) as a dynamic programme. Large ones take Han's inequality on
// entropy (1978), which gives the box that real numbers would allow.
import { sum } from '../../support/arrays.js';
import type { Axis } from './stencil.js';

const LARGEST_LAYERED = 256;
const HALVINGS = 40;

/** Never below the truth, for sizes up to `mostSize`. */
export function mostInside(axes: Axis[], mostSize: number): (size: number) => number {
  const gains = axes.map((axis) => gainsAlong(axis, mostSize));
  // Layers need not fit on one another, so each order of the axes gives a bound of its own.
  const tables = (mostSize > LARGEST_LAYERED ? [] : gains.slice(0, 3)).map((_, first) =>
    [...gains.slice(first), ...gains.slice(0, first)].reduce(stackLayers, emptyTable(mostSize).fill(0, 0, 2)),
  );
  return (size) => Math.min(byEntropy(gains, size), ...tables.map((table) => table[size]));
}

/**
 * What each further rank adds to the weight inside one line. As weights never rise with distance, a run of neighbours holds
 * the most (by Riesz's rearrangement, on a ring), and the gains never fall.
 */
export function gainsAlong({ length, periodic, weights }: Axis, mostSize = length): Float64Array {
  const gains = new Float64Array(Math.min(length, mostSize));
  for (let steps = 1; steps < gains.length; steps++)
    gains[steps] = gains[steps - 1] + (weights[(periodic ? Math.min(steps, length - steps) : steps) - 1] ?? 0);
  return gains;
}

function emptyTable(mostSize: number): Float64Array {
  return new Float64Array(mostSize + 1).fill(Number.NEGATIVE_INFINITY);
}

/** Adds an axis. With the layers in falling order of size, each rank of layer `j` adds at most `gains[j]` along it. */
function stackLayers(inLayer: Float64Array, gains: Float64Array): Float64Array {
  const mostSize = inLayer.length - 1;
  const byLayers = Array.from({ length: gains.length + 1 }, () => emptyTable(mostSize));
  byLayers[0][0] = 0;
  for (let layer = mostSize; layer > 0; layer--) {
    if (inLayer[layer] < 0) continue;
    for (let below = 0; below < gains.length && (below + 1) * layer <= mostSize; below++) {
      const before = byLayers[below];
      const after = byLayers[below + 1];
      const added = inLayer[layer] + gains[below] * layer;
      for (let size = below * layer; size + layer <= mostSize; size++)
        after[size + layer] = Math.max(after[size + layer], before[size] + added);
    }
  }
  return byLayers.reduce((most, table) => most.map((value, size) => Math.max(value, table[size])));
}

/**
 * Summed over the axes, the mean logarithm of a rank's company in its line is at most the logarithm of the size. Any price
 * on that logarithm gives a bound, and the best is where the chosen runs just use it up.
 */
function byEntropy(gains: Float64Array[], size: number): number {
  let [low, high] = [0, 2 * sum(gains.map((along) => along[along.length - 1]))];
  let most = Number.POSITIVE_INFINITY;
  for (let halving = 0; halving < HALVINGS; halving++) {
    const price = (low + high) / 2;
    const runs = gains.map((along) => bestRun(along.subarray(0, size), price));
    most = Math.min(most, size * (sum(runs.map(({ worth }) => worth)) + price * Math.log(size)));
    if (sum(runs.map(({ length }) => Math.log(length))) > Math.log(size)) low = price;
    else high = price;
  }
  return most;
}

function bestRun(gains: Float64Array, price: number): { length: number; worth: number } {
  let [length, worth, inside] = [1, 0, 0];
  for (let run = 2; run <= gains.length; run++) {
    inside += gains[run - 1];
    const next = inside / run - price * Math.log(run);
    if (next <= worth) continue;
    worth = next;
    length = run;
  }
  return { length, worth };
}
