import { existsSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { describeWith, folderOf } from '../helpers/index.js';
import { THIS_MACHINE, TRUE_SIZE } from '../helpers/this-machine.js';

const onCluster = (script, env) => execa('slurm/cluster', ['run', 'sh', '-c', script], { env, lines: true });
const OPEN_GPUS = 'for gpu in 0 1; do cat $(dirname $SLURM_CONF)/dev/gpu$gpu 2>&1 | sed "s/.*: //"; done';

describeWith('slurm', 'cgroups')('the one-machine cluster', () => {
  test('confines a job to its GPUs, and leaves no cgroup behind', async () => {
    const { stdout } = await onCluster(`srun --gres=gpu:1 sh -c '${OPEN_GPUS}'; cat $(dirname $SLURM_CONF)/cgroups`);
    expect(stdout.slice(0, 2)).toEqual(['No such device or address', 'Operation not permitted']);
    expect(stdout.slice(2).map(existsSync)).toEqual([false, false, false]);
  });

  test.runIf(THIS_MACHINE.cores.length > 1)('confines a job to its CPUs, unless it is told not to', async () => {
    const [cpu] = THIS_MACHINE.cores[1].cpus;
    const script = `srun -n1 taskset -c ${cpu} true 2>/dev/null && echo free || echo confined`;
    const seen = async (cgroups) =>
      (await onCluster(script, { CLUSTER_NODE: TRUE_SIZE, CLUSTER_CGROUPS: cgroups })).stdout;
    expect([await seen(''), await seen('no')]).toEqual([['confined'], ['free']]);
  });
});

describeWith('root')('a version of Slurm that cannot be installed', () => {
  test('has an exit code of its own', async () => {
    const env = { SPLACE_TEST_STORE: folderOf(), DEBIAN_MIRROR: `file://${folderOf()}` };
    expect(await execa('scripts/test-slurm', ['26.05'], { env, reject: false })).toMatchObject({
      exitCode: 69,
      stderr: expect.stringMatching(/Slurm 26.05 cannot be installed: /),
    });
  });
});
