import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { formatCpuList } from '../../src/hardware/cpu-list.ts';
import { coresWith } from '../../src/hardware/hardware.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import { fileOf, fixture, splace, splaceJson } from '../helpers/index.js';
import { expectSound, planOn, spreadOf } from '../helpers/layouts.js';
import { machine, NVIDIA_SMI } from '../helpers/machines.js';
import { trafficOf } from '../helpers/problems.js';

const show = ({ ranks }) =>
  ranks.map(({ cpus, gpus, adapter }) => [cpus && formatCpuList(cpus), gpus, adapter].filter(Boolean).join(' '));
const flowsOf = (ranks, flows) => [{ text: 'flows', generate: () => trafficOf(ranks, flows) }];
const NO_GPUS = { switches: [[], []] };

test.each([
  [4, {}, ['0-3,16-19 0 mlx5_0', '4-7,20-23 1 mlx5_0', '8-11,24-27 2 mlx5_1', '12-15,28-31 3 mlx5_1']],
  [2, { threadsPerCore: 1 }, ['0-7 0,1 mlx5_0', '8-15 2,3 mlx5_1']],
  [2, { gpusPerTask: 1, cpusPerTask: 4 }, ['0-1,16-17 0 mlx5_0', '8-9,24-25 2 mlx5_1']],
  [4, { cpusPerTask: 3, threadsPerCore: 1 }, ['0-2 0 mlx5_0', '4-6 1 mlx5_0', '8-10 2 mlx5_1', '12-14 3 mlx5_1']],
  [2, { gpusPerNode: 2, cpusPerTask: 6, threadsPerCore: 1 }, ['0-5 0 mlx5_0', '8-13 1 mlx5_0']],
  [2, { leave: ['gpus'], cpusPerTask: 1 }, ['0', '8']],
  [2, { leave: ['cpus'] }, ['0,1 mlx5_0', '2,3 mlx5_1']],
  [2, { binder: 'none' }, ['', '']],
])('with no pattern, %i ranks with %j get an even, GPU-local layout', async (ranks, binding, expected) => {
  expect(show(await planOn(machine(), ranks, { binding }))).toEqual(expected);
});

test('any number of ranks on any machine gets a sound layout, with adapters evenly used', async () => {
  const shapes = fc.constantFrom(
    [['GGA'], ['GGA']],
    [
      ['GA', 'GA'],
      ['GA', 'GA'],
    ],
    [['A'], ['A']],
    [['GGG'], ['GGGA']],
  );
  await fc.assert(
    fc.asyncProperty(
      shapes,
      fc.integer({ min: 1, max: 5 }),
      fc.integer({ min: 1, max: 25 }),
      fc.boolean(),
      async (switches, cores, pairs, talks) => {
        const hardware = machine({ switches, cores });
        fc.pre(2 * pairs >= hardware.gpus.length);
        const plan = await planOn(
          hardware,
          2 * pairs,
          talks ? { patterns: ['recursive-doubling'], gpuPatterns: ['ring'] } : {},
        );
        expectSound(hardware, plan);
        expect(
          spreadOf(
            plan.ranks.map(({ adapter }) => adapter),
            hardware.adapters.map(({ name }) => name),
          ),
        ).toBeLessThanOrEqual(1);
      },
    ),
  );
});

test('any number of CPUs for each rank is given whole, and no thread twice while threads suffice', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 12 }),
      fc.integer({ min: 1, max: 32 }),
      fc.constantFrom({}, NO_GPUS),
      async (ranks, cpusPerTask, details) => {
        fc.pre(ranks * cpusPerTask <= 32);
        const cpus = (await planOn(machine(details), ranks, { binding: { cpusPerTask } })).ranks.flatMap(
          (rank) => rank.cpus,
        );
        expect([cpus.length, new Set(cpus).size]).toEqual([ranks * cpusPerTask, ranks * cpusPerTask]);
      },
    ),
  );
});

test('a lighter node does not enlarge a request', async () => {
  const { ranks } = await makePlan({ nodes: 2, ranks: 5, nodeTopology: [{ hardware: machine() }] });
  expect(ranks.map(({ gpus }) => gpus.length)).toEqual([1, 1, 1, 1, 1]);
});

test.each(['auto', 'magc'])('%s puts ranks that talk under one cache', async (binder) => {
  const hardware = machine({ ...NO_GPUS, cores: 2 });
  const { ranks } = await planOn(hardware, 8, {
    binding: { binder },
    patterns: flowsOf(
      8,
      [0, 1, 2, 3].map((rank) => [rank, 7 - rank, 10]),
    ),
  });
  const caches = ranks.map(({ cpus }) => coresWith(hardware.cores, cpus)[0].caches[0]);
  expect(caches).toEqual(caches.toReversed());
});

test('ranks that talk share a GPU', async () => {
  const { ranks } = await planOn(machine(), 8, {
    gpuPatterns: flowsOf(
      8,
      [0, 1, 2, 3].map((rank) => [rank, rank + 4, 10]),
    ),
  });
  expect(ranks.slice(0, 4).map(({ gpus }) => gpus)).toEqual(ranks.slice(4).map(({ gpus }) => gpus));
});

test('the ranks with traffic to other nodes get the GPU beside the adapter', async () => {
  const hardware = machine({
    switches: [
      ['G', 'G'],
      ['GA', 'G'],
    ],
  });
  const { ranks } = await makePlan({
    nodes: 2,
    ranks: 8,
    mapper: 'block',
    nodeTopology: [{ hardware }],
    gpuPatterns: flowsOf(8, [[0, 7, 100]]),
  });
  expect([ranks[0].gpus, ranks[7].gpus]).toEqual([[2], [2]]);
});

test('CPU and GPU traffic are summed to choose the nodes', async () => {
  const plan = await makePlan({
    nodes: 2,
    ranks: 4,
    patterns: flowsOf(4, [
      [0, 1, 3],
      [0, 2, 2],
    ]),
    gpuPatterns: flowsOf(4, [[0, 2, 2]]),
  });
  expect([plan.ranks[0].host === plan.ranks[2].host, plan.metrics.planned.offNodeBytes]).toEqual([true, 3]);
});

test('nodecart gives each socket a box', async () => {
  const { ranks } = await planOn(machine(NO_GPUS), 8, { mapper: 'nodecart', patterns: ['stencil:2x4'] });
  expect(ranks.map(({ cpus }) => Number(cpus[0] >= 8))).toEqual([0, 0, 1, 1, 0, 0, 1, 1]);
});

test("on several rails the link loads follow each rank's own adapter", async () => {
  const fabric = await loadFabric(
    fixture('fabric/degraded/ibnetdiscover.txt.gz'),
    fixture('fabric/degraded/opensm-lfts.dump.gz'),
  );
  const job = { fabric, ranks: 8, mapper: 'block', patterns: ['alltoall,bytes=1', 'stencil:2x4,bytes=1,weights=1:0'] };
  const plan = (hosts, hardware) => makePlan({ ...job, hosts, nodeTopology: hardware && [{ hardware }] });
  expect((await plan(['n001', 'n002'])).metrics.planned).toMatchObject({ busiestLink: 20, offNodeBytes: 40 });
  expect((await plan(['n001', 'n002'], machine())).metrics.planned).toMatchObject({
    busiestLink: 10,
    offNodeBytes: 40,
  });
  // Only the first adapter of these is cabled.
  expect(new Set((await plan(['n003', 'n004'], machine())).ranks.map(({ adapter }) => adapter))).toEqual(
    new Set(['mlx5_0']),
  );
});

test.each([
  [{ cpus: [4, 5, 20, 21], cpuCount: 4, gpus: [1] }, ['4,20 1 mlx5_0', '5,21 1 mlx5_0']],
  [{ cpuCount: 4, nodeCpuCount: 32, cpuIds: [16, 17, 18, 19], gpus: [] }, ['8,24 mlx5_1', '9,25 mlx5_1']],
  [{ cpuCount: 2, nodeCpuCount: 16, cpuIds: [2, 3], gpus: [] }, ['2,18 mlx5_0', '3,19 mlx5_0']],
  [{ cpuCount: 64, gpus: [2, 3] }, ['2 mlx5_1', '3 mlx5_1']],
])('a job that owns %j stays inside it', async (grant, expected) => {
  expect(
    show(await makePlan({ hosts: ['a'], ranks: 2, survey: { kinds: [machine()], nodes: { a: { kind: 0, grant } } } })),
  ).toEqual(expected);
});

test("plan takes a file for each kind of node, and Slurm's options for each rank", async () => {
  const files = [
    '--node-topology',
    fileOf('cpu.xml', hwlocXml({ ...NO_GPUS, cores: 2 })),
    '--node-topology',
    `b=${fileOf('gpu.xml', hwlocXml())}`,
  ];
  const plan = await splaceJson([
    'plan',
    '-w',
    'a,b',
    '-n',
    '4',
    '-c',
    '2',
    '--hint',
    'nomultithread',
    '--gpus-per-task',
    '1',
    ...files,
  ]);
  expect(show(plan)).toEqual(['0-1', '4-5', '0-1 0 mlx5_0', '8-9 2 mlx5_1']);
  expect(show(await splaceJson(['plan', '-N1', '-n3', '-c1', '--gpu-topology', fileOf('topo', NVIDIA_SMI)]))).toEqual([
    '8 0 mlx5_1',
    '12 1 mlx5_1',
    '0 2 mlx5_0',
  ]);
  expect(
    await splace(['plan', '-N1', '--gres', 'gpu:8', '--node-topology', fileOf('gpu.xml', hwlocXml())]),
  ).toMatchObject({ exitCode: 2 });
});

test("where Slurm's CPUs are cores, a task gets all threads of its cores", async () => {
  const grant = { cpuCount: 16, nodeCpuCount: 16, cpuIds: [...Array(16).keys()], gpus: [] };
  const survey = { kinds: [machine(NO_GPUS)], nodes: { a: { kind: 0, grant } } };
  const { ranks } = await makePlan({ hosts: ['a'], ranks: 4, survey, binding: { cpusPerTask: 4 } });
  expect(ranks.map(({ cpus, threads }) => `${formatCpuList(cpus)} ${threads}`)).toEqual([
    '0-3,16-19 4',
    '4-7,20-23 4',
    '8-11,24-27 4',
    '12-15,28-31 4',
  ]);
});
