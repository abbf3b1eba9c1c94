import { product } from '../../support/arrays.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Description, Recipe } from '../description.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import { type Axis, type Degrees, groupsOf, type Kind, type Parallelism, parallelismOf } from '../training/groups.js';
import { readModel, type StepBytes, stepBytes } from '../training/model.js';
import { flatten, type Ring, type WorkerTraffic } from '../training/worker-traffic.js';

/** For a line that gives no model. Tensors are reduced in every layer and gradients once a step, and a pipeline passes little. */
const DEFAULT_WEIGHTS: Record<Kind, number> = { tp: 16, cp: 4, ep: 2, dp: 4, pp: 1 };
const KINDS = Object.keys(DEFAULT_WEIGHTS) as Kind[];

/** Training a model: rings for tensor, context and data parallelism, a two-way chain for the pipeline, and all-to-alls for experts. */
export function parallel(description: Description): Recipe {
  const named = description.keys.filter((key): key is Kind => KINDS.some((kind) => kind === key));
  if (named.length === 0)
    throw new InputError('name at least one of tp, cp, ep, dp and pp, as in parallel:tp=8,dp=32,pp=8');
  const takesRest = description.isBare('dp');
  const sizeOf = (kind: Kind): number =>
    kind === 'dp' && takesRest ? Number(description.flag(kind)) : (description.count(kind) ?? 1);
  const sizes = Object.fromEntries(KINDS.map((kind) => [kind, sizeOf(kind)])) as Record<Kind, number>;
  const given = { ...sizes, etp: description.count('etp') ?? sizes.tp };
  const order = readOrder(description, named).filter((kind): kind is Axis => kind !== 'ep');
  const bytesFor = readBytes(description, named);
  const fixed = product(order.map((kind) => given[kind]));
  const parallelismFor = (ranks: number): Parallelism => {
    if (ranks % fixed !== 0)
      throw new InputError(`the job's ${ranks} ranks are no multiple of the ${fixed} that hold one copy of the model`);
    return parallelismOf(order, takesRest ? { ...given, dp: ranks / fixed } : given);
  };
  const workers = (ranks: number): WorkerTraffic => {
    const parallelism = parallelismFor(ranks);
    return exchange(ranks, parallelism, bytesFor(parallelism.degrees));
  };
  const generate = (ranks: number): Traffic => {
    const dims = parallelismFor(ranks)
      .dense.map(({ size }) => size)
      .reverse();
    return { ...flatten(workers(ranks)), ...(dims.length > 0 && { dims }) };
  };
  const tightGroups = (ranks: number): number[][] => {
    const { dense, sparse } = parallelismFor(ranks);
    return [...groupsOf(dense, 'tp'), ...groupsOf(sparse, 'ep')].filter(({ length }) => length > 1);
  };
  if (takesRest) return { generate, workers, tightGroups, check: parallelismFor };
  parallelismOf(order, given);
  return { ranks: fixed, generate, workers, tightGroups };
}

/** As named, or as `order` has it in Megatron's spelling. */
function readOrder(description: Description, named: Kind[]): Kind[] {
  const text = description.text('order');
  if (text === undefined) return named;
  const order = text.split('-').flatMap((word) => KINDS.filter((kind) => kind === word));
  if (new Set(order).size === text.split('-').length && named.every((kind) => order.includes(kind))) return order;
  throw new InputError(
    `order must name each of ${named.join(', ')} once, as in tp-cp-ep-dp-pp, and not ${excerpt(text)}`,
  );
}

function readBytes(description: Description, named: Kind[]): (degrees: Degrees) => StepBytes {
  const isWeighted = description.keys.some((key) => key === 'weights' || key === 'bytes');
  const weights = description.weights(named.length);
  const bytes = description.bytes();
  const model = readModel(description);
  if (model && isWeighted) throw new InputError('the bytes follow from the model, so it takes no weights and no bytes');
  if (model) return (degrees) => stepBytes(model, degrees);
  const each = KINDS.map((kind) => [kind, bytes * (weights?.[named.indexOf(kind)] ?? DEFAULT_WEIGHTS[kind])]);
  return () => ({ ...(Object.fromEntries(each) as Record<Kind, number>), expertDp: 0 });
}

function exchange(ranks: number, { dense, sparse }: Parallelism, bytes: StepBytes): WorkerTraffic {
  const ringsOf = (groups: number[][], size: number): Ring[] =>
    size > 0 && groups[0].length > 1 ? groups.map((members) => ({ members, bytes: size })) : [];
  const rings = [
    ...ringsOf(groupsOf(dense, 'tp'), bytes.tp),
    ...ringsOf(groupsOf(dense, 'cp'), bytes.cp),
    // Ranks that split a sequence hold the same weights.
    ...ringsOf(groupsOf(dense, 'cp', 'dp'), bytes.dp),
    ...ringsOf(groupsOf(sparse, 'dp'), bytes.expertDp),
  ];
  const builder = new TrafficBuilder();
  for (const group of groupsOf(sparse, 'ep'))
    for (const source of group) for (const target of group) builder.add(source, target, bytes.ep);
  for (const stages of groupsOf(dense, 'pp')) {
    for (let stage = 1; stage < stages.length; stage++) {
      builder.add(stages[stage - 1], stages[stage], bytes.pp);
      builder.add(stages[stage], stages[stage - 1], bytes.pp);
    }
  }
  return { rings, messages: builder.build(ranks) };
}
