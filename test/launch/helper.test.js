import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { buildRankHelper } from '../../src/launch/helper/build.ts';
import { Cache } from '../../src/support/cache.ts';
import { describeWith, fileOf, folderOf } from '../helpers/index.js';
import { THIS_MACHINE } from '../helpers/this-machine.js';

const [first, second] = THIS_MACHINE.cores.flatMap(({ cpus }) => cpus).sort((a, b) => a - b);
const OPENMP = '- - - - - - OMP_NUM_THREADS,OMP_PLACES,OMP_PROC_BIND';
const SHOW =
  'echo $(env -u OMP_NUM_THREADS nproc) $(for name in OMP_NUM_THREADS CUDA_VISIBLE_DEVICES ZE_AFFINITY_MASK; do printenv $name || echo -; done)';

describeWith('compiler')('the rank helper reads back what it got', () => {
  let helper;
  beforeAll(async () => {
    helper = (await buildRankHelper(new Cache(folderOf()))).value;
  });

  test.runIf(second !== undefined).each([
    ['gives no more threads than CPUs', `${first} 4 threads ${OPENMP}`, {}, '1 1 - -'],
    [
      'keeps its CPUs if some of the planned ones are not to be had',
      `${first},60000 2 threads ${OPENMP}`,
      {},
      '2 - - -',
    ],
    ['leaves the threads to any other program', `${first} 4 threads`, {}, '1 - - -'],
    ["keeps its CPUs for the user's own threads", `${first} 1 threads`, { OMP_NUM_THREADS: '2' }, '2 2 - -'],
    [
      'takes a GPU by its place in the grant',
      '- - - CUDA_VISIBLE_DEVICES 1 - - 0,1',
      { CUDA_VISIBLE_DEVICES: '2,3', ZE_AFFINITY_MASK: '2,3' },
      '2 - 3 3',
    ],
    [
      'leaves a list of GPUs that the plan did not foresee',
      '- - - CUDA_VISIBLE_DEVICES 1 - - 0,1',
      { CUDA_VISIBLE_DEVICES: '0,1,2' },
      '2 - 0,1,2 -',
    ],
  ])('and %s', async (_, line, env, seen) => {
    const words = [helper, `--bindings=${fileOf('table', `${line}\n`)}`, '--', 'sh', '-c', SHOW];
    const { stdout } = await execa('taskset', ['-c', `${first},${second}`, ...words], {
      env: { SLURM_PROCID: '0', OMP_NUM_THREADS: undefined, ...env },
    });
    expect(stdout).toBe(seen);
  });

  test.each([
    ['UCX_NET_DEVICES,MPIR_CVAR_CH4_OFI_PREF_NIC', {}, 'mlx5_2:1//0/'],
    ['MV2_IBA_HCA', {}, '/mlx5_2//'],
    ['-', {}, '///'],
    ['UCX_NET_DEVICES,MV2_IBA_HCA', { NCCL_IB_HCA: 'mine' }, '///mine'],
    ['UCX_NET_DEVICES,MV2_IBA_HCA', { UCX_NET_DEVICES: 'mine' }, 'mine///'],
  ])('and names its adapter in %s, given %j', async (variables, env, seen) => {
    const table = fileOf('table', `- - - - - mlx5_2 1 - - ${variables} 0\n`);
    const show = 'echo $UCX_NET_DEVICES/$MV2_IBA_HCA/$MPIR_CVAR_CH4_OFI_PREF_NIC/$NCCL_IB_HCA';
    const { stdout } = await execa(helper, [`--bindings=${table}`, '--', 'sh', '-c', show], {
      env: { SLURM_PROCID: '0', ...env },
    });
    expect(stdout).toBe(seen);
  });
});
