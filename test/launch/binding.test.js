import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { formatCpuList } from '../../src/hardware/cpu-list.ts';
import { queue, underSalloc, useCluster } from '../helpers/cluster.js';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import { describeWith, fileOf, folderOf, splace, splaceJson } from '../helpers/index.js';
import { isInstalled, MPICH_KIN } from '../helpers/mpis.js';
import { variablePrinter } from '../helpers/print-variables.js';
import { THIS_MACHINE, TRUE_SIZE } from '../helpers/this-machine.js';

/** A program that prints its rank and then what this shell text expands to. */
const printing = (text) => fileOf('print', `#!/bin/sh\necho "$SLURM_PROCID ${text}"\n`);
const byRank = ({ stdout }) =>
  stdout
    .split('\n')
    .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10))
    .map((line) => line.replace(/^\d+ /, ''));
const run = (line, options) => splace(`run ${line}`, options);
const VISIBLE = '$CUDA_VISIBLE_DEVICES/$ROCR_VISIBLE_DEVICES/$GPU_DEVICE_ORDINAL';

describeWith('slurm', 'compiler')('on nodes with pretended cores and GPUs, which no cgroup confines', () => {
  useCluster({ cgroups: false });

  test("Slurm's GPUs are handed out through one variable, and one line says that CPUs are not bound", async () => {
    const result = await run(
      `-N2 --ntasks-per-node=4 -c2 --gpus-per-node=4 --node-topology ${fileOf('small.xml', hwlocXml({ cores: 1, switches: [[], []] }).replace('type="Machine"', '$& allowed_cpuset="0x3"'))} ${printing(`${VISIBLE} $MV2_ENABLE_AFFINITY`)}`,
    );
    expect(byRank(result)).toEqual([0, 1, 2, 3, 0, 1, 2, 3].map((gpu) => `${gpu}// `));
    expect(result.stderr.match(/.*CPUs are not bound/g)).toHaveLength(1);
  });

  test('ranks report the planned GPU, on AMD through its own variable, and a script gets no adapter', async () => {
    const job = `-w n[01-02] --ntasks-per-node 4 --gpus-per-node 4 --gpu-pattern stencil:2x4,weights=9:1 --node-topology ${fileOf('amd.xml', hwlocXml({ vendor: 'amd' }))}`;
    const { ranks } = await splaceJson(`plan ${job}`.split(' '));
    expect(ranks.map(({ gpus }) => gpus[0])).not.toEqual([0, 1, 2, 3, 0, 1, 2, 3]);
    const result = await run(`${job} ${printing(`${VISIBLE} $UCX_NET_DEVICES$NCCL_IB_HCA$MV2_IBA_HCA$MVP_IBA_HCA`)}`);
    expect(byRank(result)).toEqual(ranks.map(({ gpus }) => `/${gpus}/ `));
  });

  test.runIf(isInstalled(MPICH_KIN.name))('an MPI program gets the adapter beside its GPU, but NCCL none', async () => {
    const hardware = fileOf('node.xml', hwlocXml({ switches: [['GA'], ['GA']] }));
    const program = `${variablePrinter(MPICH_KIN.cc)} UCX_NET_DEVICES NCCL_IB_HCA`;
    // The cluster's own choice of transports would silence ours.
    const env = { UCX_TLS: undefined };
    const result = await run(`-N1 -n2 --gres=gpu:2 --node-topology ${hardware} ${program}`, { env });
    expect(byRank(result)).toEqual(['mlx5_0:1 -', 'mlx5_1:1 -']);
  });

  test('a job that was granted GPUs 2 and 3 uses those, also with a plan made for 0 and 1', async () => {
    const blocker = execa('salloc', ['-Q', '-w', 'n01', '--gres=gpu:2', 'cat']);
    await expect.poll(queue, { timeout: 20_000 }).toEqual(['RUNNING']);
    const plan = join(folderOf(), 'plan.json');
    await splace(`plan -w n01 -n2 --gpus-per-node 2 -o ${plan}`);
    const results = [];
    for (const line of ['-w n01 -n2', `--plan ${plan}`, '-w n01 -n2 --gpu-visibility all'])
      results.push(await run(`${line} --gres=gpu:2 ${printing(VISIBLE)}`));
    blocker.stdin.end();
    await blocker;
    expect(results.map(byRank)).toEqual([
      ['2//', '3//'],
      ['2//', '3//'],
      ['2,3//', '3,2//'],
    ]);
    expect(results[0].stderr).toContain('GPU 2');
  });

  test('--gpus-per-task is taken per node, so that the other GPUs can stay visible', async () => {
    const program = printing('$CUDA_VISIBLE_DEVICES');
    expect(byRank(await run(`-N2 --ntasks-per-node=2 --gpus-per-task=2 --gpu-visibility all ${program}`))).toEqual([
      '0,1,2,3',
      '2,3,0,1',
      '0,1,2,3',
      '2,3,0,1',
    ]);
    expect(
      byRank(await underSalloc('-N1 -n2 --gpus-per-task=1', `$SPLACE run --gpu-visibility all ${program}`)).map(
        (list) => list.split(',').length,
      ),
    ).toEqual([2, 2]);
  });

  test('with uneven grants it is kept, and 7 ranks get one GPU each', async () => {
    const pairs = byRank(await run(`-N2 -n7 --gpus-per-task=1 ${printing('$(hostname):$CUDA_VISIBLE_DEVICES')}`));
    expect(new Set(pairs.filter((pair) => /^n\d+:\d$/.test(pair))).size).toBe(7);
  });

  test("the user's --gpu-bind, or --binder none, leaves the GPUs to Slurm", async () => {
    expect(byRank(await run(`-N1 -n2 --gres=gpu:4 --gpu-bind=map_gpu:3,1 ${printing(VISIBLE)}`))).toEqual([
      '3/3/3',
      '1/1/1',
    ]);
    expect(byRank(await run(`-N1 -n2 --gres=gpu:2 --binder none ${printing('$CUDA_VISIBLE_DEVICES')}`))).toEqual([
      '0,1',
      '0,1',
    ]);
  });

  test('hardware is discovered once for all nodes of a kind', async () => {
    const env = { SPLACE_CACHE_DIR: folderOf() };
    const { stdout } = await underSalloc(
      '-N3',
      '$SPLACE run printenv SLURM_STEP_ID; $SPLACE run printenv SLURM_STEP_ID',
      { env },
    );
    // A survey, a discovery and the job; then only the job.
    expect([[...new Set(stdout.split('\n'))], readdirSync(join(env.SPLACE_CACHE_DIR, 'hardware')).length]).toEqual([
      ['2', '3'],
      1,
    ]);
  });
});

const { cores } = THIS_MACHINE;

describeWith(
  'slurm',
  'compiler',
  MPICH_KIN.name,
)('on nodes declared at their true size', () => {
  useCluster({ node: TRUE_SIZE });
  const AFFINITY = "$(sed -n 's/^Cpus_allowed_list:\\s*//p' /proc/self/status)";
  const ranks = Math.min(cores.length, 4);

  test('ranks have the planned affinity, and --show-binding reads it back', async () => {
    const hardware = fileOf('here', (await execa('libexec/describe-node')).stdout);
    const job = `-w n[01-02] --ntasks-per-node ${ranks} --pattern ring`;
    const planned = (await splaceJson(`plan ${job} --node-topology ${hardware}`.split(' '))).ranks;
    const result = await run(
      `${job} --exclusive --show-binding ${printing(`${AFFINITY} $OMP_NUM_THREADS$OMP_PLACES$OMP_PROC_BIND $MV2_ENABLE_AFFINITY$MVP_ENABLE_AFFINITY`)}`,
    );
    expect(byRank(result)).toEqual(planned.map((rank) => `${formatCpuList(rank.cpus)}  00`));
    for (const [rank, { host, cpus: own }] of planned.entries())
      expect(result.stderr).toContain(`rank ${rank} host ${host} cpus ${formatCpuList(own)} gpus`);
  });

  test("an OpenMP program gets OpenMP's variables", async () => {
    const program = variablePrinter('cc', ['-fopenmp']);
    const names = 'OMP_NUM_THREADS OMP_PROC_BIND NCCL_IB_HCA';
    expect(byRank(await run(`-N1 -n${cores.length} --exclusive ${program} ${names}`))).toEqual(
      cores.map(() => '1 spread -'),
    );
  });

  test("a stored plan's affinity is applied even where Slurm would choose another", async () => {
    const plan = await splaceJson(['plan', '-w', 'n01', '-n', '2']);
    const [first, last] = [cores[0].cpus[0], cores.at(-1).cpus.at(-1)];
    const file = fileOf(
      'plan.json',
      JSON.stringify({ ...plan, ranks: [last, first].map((cpu) => ({ host: 'n01', cpus: [cpu] })) }),
    );
    const result = await run(`--plan ${file} --exclusive ${printing(`${AFFINITY} $OMP_NUM_THREADS`)}`, {
      env: { OMP_NUM_THREADS: '7' },
    });
    expect(byRank(result)).toEqual([`${last} 7`, `${first} 7`]);
  });

  test('a job on part of a node stays on the cores that it was granted', async () => {
    const blocker = execa('salloc', ['-Q', '-w', 'n01', '-n1', 'cat']);
    await expect.poll(queue, { timeout: 20_000 }).toEqual(['RUNNING']);
    const program = printing(AFFINITY);
    const { stdout } = await underSalloc('-w n01 -n1', `srun ${program}; $SPLACE run ${program}`);
    blocker.stdin.end();
    await blocker;
    expect(stdout.split('\n')).toEqual(new Array(2).fill(`0 ${formatCpuList(cores[1].cpus)}`));
  });

  test("a job's --cpus-per-task gives each rank so many, whether or not Slurm passes it on", async () => {
    const lists = byRank(
      await underSalloc(`-N1 -n${cores.length} -c${cores[0].cpus.length}`, `$SPLACE run ${printing(AFFINITY)}`),
    );
    expect(lists.sort()).toEqual(cores.map((core) => formatCpuList(core.cpus)).sort());
  });

  test("the user's --cpu-bind is left alone", async () => {
    const [cpu] = cores.at(-1).cpus;
    expect(
      byRank(
        await run(
          `-N1 -n2 --exclusive --cpu-bind=map_cpu:${cpu},${cpu} ${printing(`${AFFINITY} $MV2_ENABLE_AFFINITY`)}`,
        ),
      ),
    ).toEqual([`${cpu} `, `${cpu} `]);
  });

  test('ranks under mpiexec are bound too', async () => {
    const program = fileOf('print', `#!/bin/sh\necho "$PMI_RANK ${AFFINITY}"\n`);
    const lists = byRank(
      await underSalloc(
        '-N1 --exclusive',
        `SPLACE_MPI=${MPICH_KIN.name} $SPLACE run --launcher mpiexec -n2 ${program}`,
      ),
    );
    expect([lists.length, new Set(lists).size]).toEqual([2, 2]);
  });
});
