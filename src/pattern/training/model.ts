// The bytes that one GPU sends in a training step of a transformer. Tensor and pipeline parallelism are after Narayanan
// et al. (2021), sharding after Rajbhandari et al. (2020), context parallelism after Liu et al. (2023), and experts after
// Lepikhin et al. (2021). We leave out embeddings, recomputation and grouped queries.
import { InputError } from '../../support/errors.js';
import type { Description } from '../description.js';
import type { Degrees, Kind } from './groups.js';

const VALUE_BYTES = 2;
const SIZES = ['layers', 'hidden', 'sequence', 'batch'] as const;
const USUAL_TOP_K = 2;

export interface Model extends Record<(typeof SIZES)[number], number> {
  /** 0 for a dense model. */
  experts: number;
  /** The experts that each token visits. */
  topK: number;
  /** The pieces of the pipeline that each rank holds. */
  chunks: number;
  isSharded: boolean;
}

/** To the next rank of each ring, to each neighbour in the pipeline, and to each other rank of a group of experts. */
export interface StepBytes extends Record<Kind, number> {
  /** The gradients of experts go round rings of their own. */
  expertDp: number;
}

export function readModel(description: Description): Model | undefined {
  const [layers, hidden, sequence, batch] = SIZES.map((key) => description.count(key));
  const [experts, topK, chunks] = ['experts', 'topk', 'chunks'].map((key) => description.count(key));
  const isSharded = description.flag('sharded');
  if (layers && hidden && sequence && batch)
    return {
      layers,
      hidden,
      sequence,
      batch,
      experts: experts ?? 0,
      topK: topK ?? USUAL_TOP_K,
      chunks: chunks ?? 1,
      isSharded,
    };
  const sizes = [layers, hidden, sequence, batch];
  if (![...sizes, experts, topK, chunks, isSharded].some(Boolean)) return undefined;
  throw new InputError(`the model lacks ${SIZES.filter((_, index) => !sizes[index]).join(' and ')}`, {
    hint: 'Give it as in layers=32,hidden=4096,sequence=8192,batch=512, where batch counts the sequences of all ranks.',
  });
}

export function stepBytes(model: Model, { tp, cp, dp, pp, ep, etp }: Degrees): StepBytes {
  const { hidden, experts } = model;
  const layers = model.layers / pp;
  const activations = (model.batch / dp) * (model.sequence / cp) * hidden * VALUE_BYTES;
  const ringShare = (size: number): number => (size - 1) / size;
  // An allreduce is two passes round the ring. Sharded weights are gathered twice, and their gradients scattered once.
  const gradients = (parameters: number, copies: number): number =>
    (model.isSharded ? 3 : 2) * ringShare(copies) * layers * parameters * VALUE_BYTES;
  const [attention, perceptron] = [4 * hidden ** 2, 8 * hidden ** 2];
  return {
    // Two allreduces forward and two backward, in each layer.
    tp: 8 * ringShare(tp) * layers * activations,
    // Keys and values go round once forward, and with their gradients backward.
    cp: (6 * (cp - 1) * layers * activations) / tp,
    pp: (model.chunks * activations) / tp,
    // Tokens go to their experts and come back, forward and backward.
    ep: experts === 0 ? 0 : (4 * model.topK * layers * activations) / tp / ep,
    dp: gradients((experts === 0 ? attention + perceptron : attention) / tp, cp * dp),
    expertDp: gradients(((experts / ep) * perceptron) / etp, (tp * cp * dp) / ep / etp),
  };
}
