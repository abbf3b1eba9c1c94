// Which ranks work together, as Megatron-LM numbers them (Narayanan et al., 2021).
import { checkLimit } from '../../input/limits.js';
import { product } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';

/** Tensor, context, data and pipeline parallelism. Their degrees multiply to the number of ranks. */
export const AXES = ['tp', 'cp', 'dp', 'pp'] as const;
export type Axis = (typeof AXES)[number];
/** Experts are spread over the ranks of a stage of the pipeline, and add none. */
export type Kind = Axis | 'ep';
/** `etp` is the tensor parallelism inside an expert. */
export type Degrees = Record<Kind | 'etp', number>;

/** The first varies fastest. */
export type Folding = { kind: Kind; size: number }[];

export interface Parallelism {
  degrees: Degrees;
  dense: Folding;
  /** The same ranks as the layers with experts see them. `dp` is then over the copies of one expert. */
  sparse: Folding;
}

export function parallelismOf(order: readonly Axis[], degrees: Degrees): Parallelism {
  const { tp, cp, dp, ep, etp } = degrees;
  checkLimit('ranks', product(AXES.map((axis) => degrees[axis])));
  const stage = tp * cp * dp;
  if (stage % (ep * etp) !== 0)
    throw new InputError(`ep=${ep} times etp=${etp} does not divide the ${stage} ranks of a stage`, {
      hint: 'Experts add no ranks of their own. etp is tp unless it is given.',
    });
  const dense: Folding = order.map((kind) => ({ kind, size: degrees[kind] }));
  const rest = [...new Set<Axis>([...(order.includes('tp') ? [] : (['tp'] as const)), ...order, 'dp'])].filter(
    (kind) => kind !== 'cp',
  );
  const sizes = { ...degrees, tp: etp, dp: stage / ep / etp };
  const sparse: Folding = rest.map((kind) => ({ kind, size: sizes[kind] }));
  return { degrees, dense, sparse: sparse.toSpliced(rest[0] === 'tp' ? 1 : 0, 0, { kind: 'ep', size: ep }) };
}

/** The sets of ranks that differ only in these kinds, each in rising order. */
export function groupsOf(folding: Folding, ...kinds: Kind[]): number[][] {
  let firsts = [0];
  let offsets = [0];
  let stride = 1;
  for (const { kind, size } of folding) {
    const repeat = (list: number[]): number[] =>
      Array.from({ length: size }, (_, step) => list.map((rank) => rank + step * stride)).flat();
    if (kinds.includes(kind)) offsets = repeat(offsets);
    else firsts = repeat(firsts);
    stride *= size;
  }
  return firsts.map((first) => offsets.map((offset) => first + offset));
}
