// Accelerate hands its machine rank and its rendezvous to torchrun, and reads none of torchrun's variables.
import type { Framework } from './framework.js';
import { rankedBySlurm } from './node-ranked.js';
import { countIn, indexAfter, valueIn } from './options.js';

export const accelerate: Framework = {
  findIn(call) {
    const start = indexAfter(call, 'accelerate', /^$/);
    if (start >= 0 && call.words[start]?.value === 'launch') return start + 1;
    return indexAfter(call, 'accelerate-launch', /^accelerate\.commands\.launch$/);
  },
  read(_, call, start) {
    if (call === undefined) return { ...rankedBySlurm(), workers: 'unknown' };
    const option = (name: string): string | undefined => valueIn(call.words.slice(start), name);
    const config = call.textOf(option('config-file') ?? '');
    const setting = (name: string): string | undefined =>
      option(name) ?? new RegExp(`^\\s*${name.replaceAll('-', '_')}: *['"]?(\\w+)`, 'm').exec(config)?.[1];
    const line = {
      name: 'accelerate',
      option: '--machine_rank',
      rank: option('machine-rank'),
      nodes: setting('num-machines'),
    };
    const backend = setting('rdzv-backend') ?? 'static';
    const obstacle = backend === 'static' ? undefined : `accelerate's rendezvous ${backend} numbers the nodes itself`;
    const workers = Number(countIn(setting('num-processes'))) / Number(countIn(line.nodes));
    return { ...rankedBySlurm(line, obstacle), workers: Number.isInteger(workers) ? workers : 'unknown' };
  },
};
