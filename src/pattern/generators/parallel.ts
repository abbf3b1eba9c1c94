import { checkLimit } from '../../input/limits.js';
import { product } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import type { Description, Recipe } from '../description.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';

/** Tensor parallelism reduces in every layer, data parallelism once a step, and a pipeline passes only activations. */
const DEFAULT_WEIGHTS = new Map(Object.entries({ tp: 16, dp: 4, pp: 1 }));

interface Axis {
  kind: string;
  size: number;
  bytes: number;
}

/** Training a model: rings for tensor and data parallelism, and a two-way chain for the pipeline. */
export function parallel(description: Description): Recipe {
  const kinds = description.keys.filter((key) => DEFAULT_WEIGHTS.has(key));
  if (kinds.length === 0) throw new InputError('name at least one of tp, pp and dp, as in parallel:tp=8,pp=8,dp=32');
  const sizes = kinds.map((kind) => description.count(kind) ?? 1);
  const weights = description.weights(kinds.length) ?? kinds.map((kind) => DEFAULT_WEIGHTS.get(kind) ?? 1);
  const bytes = description.bytes();
  checkLimit('ranks', product(sizes));
  const axes = kinds.map((kind, index) => ({ kind, size: sizes[index], bytes: bytes * weights[index] }));
  return { ranks: product(sizes), generate: (ranks) => exchange(ranks, axes) };
}

function exchange(ranks: number, axes: Axis[]): Traffic {
  const builder = new TrafficBuilder();
  let stride = 1;
  for (const { kind, size, bytes } of axes) {
    for (let rank = 0; rank < ranks; rank++) {
      const isLast = Math.floor(rank / stride) % size === size - 1;
      if (kind !== 'pp') builder.add(rank, isLast ? rank - (size - 1) * stride : rank + stride, bytes);
      else if (!isLast) {
        builder.add(rank, rank + stride, bytes);
        builder.add(rank + stride, rank, bytes);
      }
    }
    stride *= size;
  }
  return { ...builder.build(ranks), dims: axes.map(({ size }) => size).reverse() };
}
