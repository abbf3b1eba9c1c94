// Real PyTorch under torchrun, with gloo: in name order, in switch order, and as splace plans it.
import { resolve } from 'node:path';
import { table } from '../lib/tools.js';

const NODES = 8;
/** Debian's torchrun cannot read its own defaults for the last two. */
const VARIABLES = ['GLOO_SOCKET_IFNAME=fab', 'PET_REDIRECTS=1', 'PET_TEE=1'];

/** The line that people use with srun. */
const train = (options, more = {}) => ({
  nodes: NODES,
  ranksPerNode: 1,
  command: () => [
    ...['env', ...VARIABLES, 'bash', '-c'],
    `torchrun --nnodes ${NODES} --node_rank $SLURM_NODEID --master_addr n01 '${resolve('examples/train.py')}' ${options}`,
  ],
  clock: /(?<seconds>[\d.]+) seconds for/,
  options: [],
  ...more,
});

const cases = {
  crossed: { title: 'Data-parallel', cabling: '1212121233334444', ...train('') },
  ordered: { title: 'Data-parallel', cabling: 'ordered', ...train('') },
  pipeline: {
    title: 'Two stages of four copies',
    cabling: '1212121233334444',
    // Activations of 128 KiB pass each way, and 96 KiB of gradients go round each ring.
    ...train('--stages 2 --width 128 --batch 256', {
      options: ['--pattern', 'parallel:dp=4,pp=2,weights=96:128,bytes=1K'],
    }),
  },
};

export const training = { cases, measure, print };

async function measure(runs, { job }) {
  const plain = await runs.srun('srun');
  const sorted = await runs.splace('switch order', ['--mapper', 'by-switch']);
  return { plain, sorted, planned: await runs.splace('splace run', job.options) };
}

function print(results) {
  const row = table(
    "Seconds for ten steps on eight nodes, by the program's own clock",
    ...['Case', 'Cabling', 'srun', 'Switch order', 'splace run', 'Speed-up over srun', 'Over switch order'],
  );
  for (const { job, plain, sorted, planned } of results) {
    const cabling = job.cabling === 'ordered' ? 'ordered' : 'crossed';
    row(job.title, cabling, plain.own, sorted.own, planned.own, plain.own / planned.own, sorted.own / planned.own);
  }
}
