// What the tasks of a training job are given, on each version of Slurm. `torchrun` is here a stand-in that prints it.
import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hostsReported, jobsSoFar, useCluster } from '../helpers/cluster.js';
import { describeWith, fileOf, splace } from '../helpers/index.js';
import { CROSSED, FOUR_NODES, IN_SWITCH_ORDER, twice } from '../helpers/training.js';

function standIn(name, report) {
  const path = fileOf(name, `#!/bin/sh\necho "${report}"\n`);
  chmodSync(path, 0o755);
  return path;
}

const torchrun = standIn('torchrun', '$PET_NODE_RANK $(hostname)\n$SLURM_NODEID=$PET_NODE_RANK $PET_RDZV_ENDPOINT $*');
const run = (line, options) => splace(`run ${CROSSED} ${FOUR_NODES} ${line}`, options);

describeWith('slurm', 'compiler')('a training job', () => {
  useCluster();

  test('has its nodes numbered by the plan, with a static rendezvous at the first', async () => {
    const { stdout, stderr } = await run(`${torchrun} --nnodes 4 --rdzv-backend c10d --rdzv-endpoint n04:1234 a.py`);
    expect(hostsReported(stdout)).toEqual(IN_SWITCH_ORDER);
    expect(stdout.match(/^(\d)=\1 n01:1234 --nnodes 4 a.py$/gm)).toHaveLength(4);
    expect(stderr).toMatch(/torchrun follows the plan: its c10d rendezvous is made static/);
  });

  test('is placed by a pattern that counts its workers', async () => {
    // The two stages pass more to each other than their copies do, so the nodes of a leaf are two apart.
    const pattern = '--pattern parallel:tp=4,dp=2,pp=2,weights=100:1:9';
    const { stdout } = await run(`${pattern} ${torchrun} --nnodes 4 --nproc-per-node 4 a.py`);
    expect(hostsReported(stdout)).toEqual(['n01', 'n02', 'n03', 'n04']);
  });

  test.each([
    [4, 'parallel:tp=4,dp'],
    [3, 'parallel:dp'],
  ])("with Megatron's tensor groups of %d is planned as %s", async (size, pattern) => {
    const line = `${torchrun} --nnodes 4 --nproc-per-node 4 a.py --tensor-model-parallel-size ${size}`;
    expect(JSON.parse((await run(`--dry-run --json ${line}`)).stdout).plan.patterns).toEqual([pattern]);
  });

  test('is refused before it is allocated if the pattern counts something else', async () => {
    const before = await jobsSoFar();
    const { exitCode, stderr } = await run(`--pattern parallel:dp=4 ${torchrun} --nnodes 4 --nproc-per-node 4 a.py`);
    expect([exitCode, await jobsSoFar()]).toEqual([2, before]);
    expect(stderr).toContain('has 4 ranks, but the job has 4 tasks of 4 workers');
  });

  test("with a task for each GPU keeps a node's ranks together, and sees the GPUs that srun shows", async () => {
    const worker = standIn(
      'worker',
      '$RANK $(hostname)\n$RANK:$LOCAL_RANK:$SLURM_NODEID $WORLD_SIZE $MASTER_ADDR $CUDA_VISIBLE_DEVICES',
    );
    const { stdout } = await run(`--ntasks-per-node 2 --gpus-per-node 2 --framework pytorch ${worker}`);
    expect(hostsReported(stdout)).toEqual(twice(IN_SWITCH_ORDER));
    expect(stdout.match(/^\d:.*/gm).sort()).toEqual(
      twice(IN_SWITCH_ORDER).map((_, rank) => `${rank}:${rank % 2}:${rank >> 1} 8 n01 0,1`),
    );
  });

  test.each([
    ['--nnodes 2', '', 'torchrun is told of 2 nodes, and the step has 4'],
    ['--nnodes 4', '--ntasks-per-node 2', 'torchrun runs more than once on a node'],
  ])('runs as under srun with %s %s', async (nodes, more, reason) => {
    const { stdout, stderr } = await run(`${more} ${torchrun} ${nodes} a.py`.trim());
    expect(stderr).toContain(`${reason}; the order of its ranks is not applied`);
    expect(stdout).toMatch(/^0= /m);
  });
});
