// DeepSpeed's launcher takes a node rank with --no_ssh. Without that it starts the other nodes itself.
import type { Framework } from './framework.js';
import { rankedBySlurm } from './node-ranked.js';
import { countIn, indexAfter, valueIn } from './options.js';

export const deepspeed: Framework = {
  findIn: (call) => indexAfter(call, 'deepspeed', /^deepspeed\.launcher\.(runner|launch)$/),
  read(_, call, start) {
    const option = (name: string): string | undefined => call && valueIn(call.words.slice(start), name);
    const line = call && {
      name: 'deepspeed',
      option: '--node_rank',
      rank: option('node-rank'),
      nodes: option('num-nodes'),
    };
    return { ...rankedBySlurm(line), workers: countIn(option('num-gpus')) ?? 'unknown' };
  },
};
