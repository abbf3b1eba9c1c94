import { describe, expect, test } from 'vitest';
import { readTraining } from '../../src/run/frameworks/frameworks.ts';
import { fileOf } from '../helpers/index.js';

const wordsOf = (line) => (Array.isArray(line) ? line : line.split(' '));
const readLine = (line, env = {}, named = undefined) =>
  readTraining({ line: { command: wordsOf(line), options: [] }, env }, named);
const inShell = (script) => ['bash', '-c', script];
const C10D = '--rdzv-backend=c10d --rdzv_endpoint n01:29400';

test.each([
  ['torchrun --nnodes 4 --nproc-per-node 8 train.py', 'torchrun', 8],
  ['env A=1 /opt/bin/torchrun --nnodes=4:4 --nproc_per_node=gpu -m train', 'torchrun', 'unknown'],
  ['python3 -u -m torch.distributed.run --nnodes 4 train.py --nproc-per-node 9', 'torchrun', 1],
  ['apptainer exec --nv image.sif torchrun --nnodes 4 -r3 --nproc-per-node 2 train.py', 'torchrun', 2],
  [
    inShell('cd run && GPUS=4; ARGS="--nnodes $SLURM_NNODES --nproc-per-node $GPUS"; torchrun $ARGS a.py'),
    'torchrun',
    4,
  ],
  [inShell('accelerate launch --num_machines 4 --num_processes 32 --machine_rank $SLURM_PROCID a.py'), 'accelerate', 8],
  [inShell('deepspeed --no_ssh --num_gpus 4 --node_rank=$SLURM_NODEID a.py'), 'deepspeed', 4],
])('%s can be given an order', async (line, framework, workers) => {
  expect(await readLine(line)).toMatchObject({ framework, workers, obstacle: undefined });
});

test.each([
  ['torchrun --standalone --nproc-per-node 4 a.py', /standalone/],
  ['torchrun --nproc-per-node 4 a.py', /one node only/],
  [`torchrun --nnodes 2:4 ${C10D} a.py`, /elastic/],
  [`torchrun --nnodes 4 --max-restarts 3 ${C10D} a.py`, /may restart/],
  ['torchrun --nnodes 4 --rdzv-backend etcd-v2 a.py', /etcd-v2 numbers the nodes itself/],
  ['torchrun --nnodes 4 --node-rank 0 a.py', /node rank is 0/],
  ['torchrun --nnodes 4 --rdzv_b c10d a.py', /shortened option --rdzv-b/],
  [`apptainer exec --cleanenv image.sif torchrun --nnodes 4 ${C10D} a.py`, /without the task's variables/],
  [inShell('torchrun --nnodes $(wc -l <hosts) a.py'), /cannot work out/],
  [inShell('torchrun --nnodes 4 $UNSEEN a.py'), /cannot see what \$UNSEEN gives/],
  [inShell(`ARGS="${C10D}"; torchrun --nnodes 4 $ARGS a.py`), /cannot replace it/],
  [inShell('PET_NODE_RANK=$((3 - SLURM_NODEID)) torchrun --nnodes 4 a.py'), /node rank is \$PET_NODE_RANK/],
  [inShell('torchrun --nnodes 4 a.py && torchrun --nnodes 4 b.py'), /more than once/],
  ['accelerate launch --num_machines 4 a.py', /not given --machine_rank/],
  [inShell('accelerate launch --machine_rank $SLURM_PROCID --rdzv_backend c10d a.py'), /c10d numbers the nodes itself/],
  ['deepspeed --hostfile hosts a.py', /not given --node_rank/],
])('%s cannot be given an order', async (line, reason) => {
  expect((await readLine(line)).obstacle).toMatch(reason);
});

describe('a c10d rendezvous of fixed size', () => {
  test("loses only its own options, and keeps the user's port", async () => {
    expect(await readLine(`torchrun --nnodes 4 ${C10D} --node_rank 0 a.py --node_rank 7`)).toMatchObject({
      command: wordsOf('torchrun --nnodes 4 a.py --node_rank 7'),
      port: '29400',
    });
  });

  test('is cut out of a shell script, which otherwise stays as it is', async () => {
    const { command } = await readLine(inShell(`echo "é ${C10D}"; torchrun ${C10D} --nnodes 4 a.py 'x y' >log`));
    expect(command).toEqual(inShell(`echo "é ${C10D}"; torchrun    --nnodes 4 a.py 'x y' >log`));
  });

  test('is found in a wrapper, where it cannot be replaced', async () => {
    const wrapper = fileOf('wrapper', `#!/bin/sh\ntorchrun --nnodes 4 ${C10D} a.py\n`);
    expect(await readLine(wrapper)).toBeUndefined();
    expect((await readLine(wrapper, {}, 'torchrun')).obstacle).toMatch(/cannot replace it/);
  });
});

test("what srun's --export sets counts as set", async () => {
  const line = {
    command: wordsOf('torchrun a.py'),
    options: [{ name: 'export', value: 'ALL,PET_NNODES=4,PET_MASTER_ADDR=b' }],
  };
  expect(await readTraining({ line, env: {} })).toMatchObject({ nodes: 4, hasOwnMaster: true });
});

test('a master that the user has named wins', async () => {
  const line = 'torchrun --nnodes 4 a.py';
  expect((await readLine(line, { PET_MASTER_ADDR: 'n01-ib' })).variables).toEqual({ PET_NODE_RANK: 'nodeRank' });
  expect(await readLine(line, { MASTER_ADDR: 'n01-ib', MASTER_PORT: '7' })).toMatchObject({
    port: '7',
    hasOwnMaster: true,
    variables: { PET_MASTER_ADDR: { text: 'n01-ib' } },
  });
});

test.each([
  ['import os, lightning as L', 'lightning', false],
  ['import jax\njax.distributed.initialize()', 'jax', false],
  ['dist.init_process_group("nccl")', 'pytorch', true],
  ['if "RANK" in os.environ:\n    dist.init_process_group("nccl")', 'pytorch', false],
  ['from mpi4py import MPI\ndist.init_process_group("nccl")', undefined, false],
  ['import torch', undefined, false],
])('a script with %j is taken for %s', async (text, framework, getsRank) => {
  const training = await readLine(['python3', '-u', fileOf('train.py', text)]);
  expect([training?.framework, training?.variables.RANK !== undefined]).toEqual([framework, getsRank]);
});

test.each(['./solver --label torchrun', 'python3 missing.py', inShell('echo python')])(
  '%s trains nothing',
  async (line) => {
    expect(await readLine(line)).toBeUndefined();
  },
);

test.each([
  [
    '--tensor-model-parallel-size 8 --pipeline-model-parallel-size=4 --num-layers 96 --hidden-size 12288 --seq-length 2048 --global-batch-size 1536',
    'parallel:tp=8,dp,pp=4,layers=96,hidden=12288,sequence=2048,batch=1536',
  ],
  [
    '--pipeline-model-parallel-size 4 --expert-model-parallel-size 8 --use-tp-pp-dp-mapping --num-layers 96',
    'parallel:ep=8,pp=4,dp',
  ],
  ['--parallelism.tensor_parallel_degree=2 --parallelism.context-parallel-degree 4', 'parallel:tp=2,cp=4,dp'],
  ['--parallelism.expert_parallel_degree 8', 'parallel:ep=8,etp=1,dp'],
  ['--tensor-model-parallel-size $TP', undefined],
])('the options %s give the pattern %s', async (options, pattern) => {
  expect((await readLine(`torchrun --nnodes 4 pretrain.py ${options}`)).pattern).toBe(pattern);
});
