// The parallelism and the model as Megatron-LM's and torchtitan's own options give them.

import { countIn, valueIn } from './options.js';
import type { Word } from './word.js';

const MEGATRON = {
  tp: 'tensor-model-parallel-size',
  cp: 'context-parallel-size',
  ep: 'expert-model-parallel-size',
  etp: 'expert-tensor-parallel-size',
  pp: 'pipeline-model-parallel-size',
};
const TORCHTITAN = {
  tp: 'parallelism.tensor-parallel-degree',
  cp: 'parallelism.context-parallel-degree',
  ep: 'parallelism.expert-parallel-degree',
  etp: 'parallelism.expert-tensor-parallel-degree',
  pp: 'parallelism.pipeline-parallel-degree',
};
const MODEL = { layers: 'num-layers', hidden: 'hidden-size', sequence: 'seq-length', batch: 'global-batch-size' };
const MORE = { experts: 'num-experts', topk: 'moe-router-topk', chunks: 'num-virtual-stages-per-pipeline-rank' };
const SHARDING = ['use-torch-fsdp2', 'use-megatron-fsdp', 'use-custom-fsdp'];

/** A description for `--pattern`, if the words name a degree of parallelism and all that they name can be read. */
export function patternIn(words: readonly Word[]): string | undefined {
  const has = (name: string): boolean => valueIn(words, name) !== undefined;
  const given = (names: Record<string, string>): [string, number | undefined][] =>
    Object.entries(names).flatMap(([key, name]) => (has(name) ? [[key, countIn(valueIn(words, name))]] : []));
  const degrees = [MEGATRON, TORCHTITAN].map(given).find(({ length }) => length > 0);
  if (degrees === undefined || degrees.some(([, count]) => count === undefined)) return undefined;
  const spelt = (pairs: [string, number | undefined][]): string[] =>
    pairs.flatMap(([key, count]) => (count ? `${key}=${count}` : []));
  // torchtitan does not split an expert unless it is told to.
  if (has(TORCHTITAN.ep) && !has(TORCHTITAN.etp)) degrees.push(['etp', 1]);
  const sizes = spelt(given(MODEL));
  const model = [...sizes, ...spelt(given(MORE)), ...(SHARDING.some(has) ? ['sharded'] : [])];
  const inner = spelt(degrees.filter(([key]) => key !== 'pp'));
  const pipeline = spelt(degrees.filter(([key]) => key === 'pp'));
  const outer = has('use-tp-pp-dp-mapping') ? [...pipeline, 'dp'] : ['dp', ...pipeline];
  return `parallel:${[...inner, ...outer, ...(sizes.length === Object.keys(MODEL).length ? model : [])]}`;
}
