import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { formatCpuList, parseCpuList } from '../../src/hardware/cpu-list.ts';
import { coresWith, cpusOf, linksInCommon } from '../../src/hardware/hardware.ts';
import { loadHardware } from '../../src/hardware/read-hardware.ts';
import { minimumBy, tally } from '../../src/support/arrays.ts';
import { describeWith } from '../helpers/index.js';
import { expectSound, planOn } from '../helpers/layouts.js';

const path = (...parts) => join(process.env.SPLACE_CORPUS, 'public', ...parts);
const xml = (name) => loadHardware(path('hwloc-xml', `${name}.xml`));

/** Packages, NUMA domains, cores, threads, GPUs and adapters. */
const MACHINES = Object.entries({
  'lassen-v2': [2, 2, 40, 160, 4, 4],
  'lassen-v1': [2, 6, 40, 160, 4, 4],
  'tioga-mi250x-v2': [1, 4, 64, 128, 8, 4],
  'tuolumne-mi300a-spx-v2': [4, 4, 96, 192, 4, 4],
  'tuolumne-mi300a-cpx-v2': [4, 4, 96, 192, 24, 4],
  'dgx2-v3': [2, 2, 4, 4, 16, 0],
  'corona-mi50x8-v2': [2, 2, 48, 96, 8, 1],
  'quartz-cpu-only-v2': [2, 2, 36, 36, 0, 1],
  'knl-snc4-flat-v1': [1, 8, 68, 272, 0, 1],
});

describeWith('corpus')("other people's machines", () => {
  test.each(MACHINES)('%s has %j', (name, facts) => {
    const { packages, numaDomains, cores, gpus, adapters } = xml(name);
    expect([packages, numaDomains.length, cores.length, cpusOf(cores).length, gpus.length, adapters.length]).toEqual(
      facts,
    );
  });

  test('numbers that do not line up are kept', () => {
    expect(formatCpuList(cpusOf(xml('lassen-v2').cores))).toBe('8-87,96-175');
    const { cores, gpus } = xml('tioga-mi250x-v2');
    expect(gpus.map(({ cpus }) => coresWith(cores, cpus)[0].numa)).toEqual([3, 3, 1, 1, 0, 0, 2, 2]);
    expect(xml('dgx2-v3').gpus.map(({ switchBandwidth }) => switchBandwidth)).toEqual(new Array(16).fill(150));
    expect(xml('tuolumne-mi300a-cpx-v2').gpuLinks[0][23]).toBe(100);
  });

  test.each([
    ['h200x1-raw', 1, 0, ['0-23'], {}, undefined],
    ['h200x8-nic8', 8, 8, ['0-63,128-191', '64-127,192-255'], { 450: 56 }, [4, 1, 0, 3, 6, 7, 5, 2]],
    ['dgx1-old-header', 8, 4, ['0-19,40-59', '20-39,60-79'], { 25: 16, 50: 16 }, [0, 0, 1, 1, 2, 2, 3, 3]],
    ['rtx6000x4-spaces', 4, 4, ['0-31', '32-63'], {}, undefined],
    ['nvlink-x2-numa-na', 2, 0, ['0-23'], { 50: 2 }, undefined],
  ])('the table %s has %i GPUs and %i adapters', (name, gpuCount, adapterCount, sets, links, nearest) => {
    const { gpus, adapters, gpuLinks } = loadHardware(path('nvidia-smi-topo', `${name}.txt`));
    expect([gpus.length, adapters.length, [...new Set(gpus.map(({ cpus }) => formatCpuList(cpus)))]]).toEqual([
      gpuCount,
      adapterCount,
      sets,
    ]);
    const rates = gpuLinks
      .flatMap((row, a) => row.map((rate, b) => rate || (a !== b && gpus[a].switchBandwidth)))
      .filter(Boolean);
    expect(Object.fromEntries(tally(rates))).toEqual(links);
    const beside =
      nearest && gpus.map((gpu) => minimumBy(adapters, (adapter) => -linksInCommon(gpu.path, adapter.path)).name);
    expect(beside).toEqual(nearest?.map((number) => `mlx5_${number}`));
  });

  test.each(['archer2-x4', 'mi300a-x4-raw'])('the table %s has four linked GPUs, each on its own domain', (name) => {
    const { gpus, gpuLinks } = loadHardware(path('rocm-smi-showtopo', `${name}.txt`));
    expect([gpus.map(({ numa }) => numa), gpuLinks.flat().filter(Boolean).length]).toEqual([[0, 1, 2, 3], 12]);
  });

  const tables = ['h200x1-raw', 'h200x8-nic8', 'dgx1-old-header', 'rtx6000x4-spaces', 'nvlink-x2-numa-na'];
  test.each([
    ...MACHINES.map(([name]) => `hwloc-xml/${name}.xml`),
    ...tables.map((name) => `nvidia-smi-topo/${name}.txt`),
  ])('%s gets a sound layout at 1, 2 and many ranks a GPU', async (name) => {
    const hardware = loadHardware(path(name));
    for (const perGpu of [1, 2, 3, 7, 16, 40]) {
      const ranks = perGpu * (hardware.gpus.length || 4);
      for (const patterns of [[], ['stencil:2d']])
        expectSound(hardware, await planOn(hardware, ranks, { patterns, gpuPatterns: patterns.map(() => 'ring') }));
    }
  });

  test('the partitioned MI300A gives 24 ranks 24 GPUs', async () => {
    const { ranks } = await planOn(xml('tuolumne-mi300a-cpx-v2'), 24);
    expect(ranks.flatMap(({ gpus }) => gpus).sort((a, b) => a - b)).toEqual([...ranks.keys()]);
  });

  test('each die of an MI250X gets the cache beside it, and each H200 its own adapter', async () => {
    const { ranks } = await planOn(xml('tioga-mi250x-v2'), 8, { binding: { threadsPerCore: 1 } });
    expect(Object.fromEntries(ranks.map(({ gpus, cpus }) => [gpus, cpus[0]]))).toEqual({
      0: 48,
      1: 56,
      2: 16,
      3: 24,
      4: 0,
      5: 8,
      6: 32,
      7: 40,
    });
    const plan = await planOn(loadHardware(path('nvidia-smi-topo/h200x8-nic8.txt')), 16);
    expect(plan.ranks.map(({ adapter }) => adapter.at(-1)).join('')).toBe('4411003366775522');
  });
});

describeWith('corpus', 'hwloc')('hwloc-calc agrees', () => {
  test.each(MACHINES.map(([name]) => name).filter((name) => !name.endsWith('v3')))('on %s', async (name) => {
    const { cores, gpus, adapters, numaDomains } = xml(name);
    const input = ['-i', path('hwloc-xml', `${name}.xml`)];
    const threadsOf = async (place, ...flags) =>
      formatCpuList(parseCpuList((await execa('hwloc-calc', [...input, ...flags, '--po', '-I', 'pu', place])).stdout));
    expect((await execa('hwloc-calc', [...input, '-N', 'core', 'all'])).stdout).toBe(`${cores.length}`);
    expect(await threadsOf('all')).toBe(formatCpuList(cpusOf(cores)));
    for (const index of [0, 17, cores.length - 1])
      expect(await threadsOf(`core:${index}`)).toBe(formatCpuList(cores[index].cpus));
    for (const { id } of numaDomains.filter(({ cpus }) => cpus.length > 0)) {
      expect(await threadsOf(`numa:${id}`, '--pi')).toBe(
        formatCpuList(cpusOf(cores.filter(({ numa }) => numa === id))),
      );
    }
    const named = [
      ...adapters,
      ...(name.endsWith('v1')
        ? []
        : gpus.map((gpu) => ({ ...gpu, name: `${gpu.vendor === 'amd' ? 'rsmi' : 'nvml'}${gpu.index}` }))),
    ];
    for (const device of named) expect(await threadsOf(`os=${device.name}`)).toBe(formatCpuList(device.cpus));
  });
});
