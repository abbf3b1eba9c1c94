import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCpuList, parseCpuList, parseCpuMask } from '../../src/hardware/cpu-list.ts';
import { cpusOf, linksInCommon } from '../../src/hardware/hardware.ts';
import { withGpuTopology } from '../../src/hardware/overlay.ts';
import { cubeMesh, hwlocXml } from '../helpers/hwloc-xml.js';
import { describeWith, folderOf } from '../helpers/index.js';
import { machine, NVIDIA_SMI, parseHardware, ROCM_SMI } from '../helpers/machines.js';

test('masks wider than 64 bits and with empty words are read', () => {
  expect(parseCpuMask('0x00000001,,0x80000000,0x00000005')).toEqual([0, 2, 63, 96]);
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(300), { minLength: 1 }), (cpus) => {
      expect(parseCpuList(formatCpuList(cpus))).toEqual(cpus.toSorted((a, b) => a - b));
    }),
  );
});

test("hwloc's XML gives cores, caches, the PCIe tree and the GPU links", () => {
  const { cores, packages, gpus, adapters, gpuLinks } = machine({
    switches: [
      ['GGA', 'GG'],
      ['GGA', 'GG'],
    ],
    links: cubeMesh,
  });
  expect([cores.length, packages, cores[9].cpus, cores[9].numa]).toEqual([16, 2, [9, 25], 1]);
  expect(new Set(cores.map(({ caches }) => caches[0])).size).toBe(4);
  expect([formatCpuList(gpus[4].cpus), gpuLinks[0]]).toEqual(['8-15,24-31', [0, 25, 50, 25, 50, 0, 0, 0]]);
  expect([0, 2, 4].map((gpu) => linksInCommon(gpus[gpu].path, adapters[0].path))).toEqual([4, 2, 0]);
});

test('CPUs outside the allowed set and ports that are down are left out', () => {
  const xml = hwlocXml()
    .replace('type="Machine"', 'type="Machine" allowed_cpuset="0x0000000c"')
    .replace(/name="mlx5_0"[^>]*>/, '$&<info name="Port1State" value="1"/>');
  const { cores, adapters } = parseHardware(xml);
  expect([cpusOf(cores), adapters.map(({ name }) => name)]).toEqual([[2, 3], ['mlx5_1']]);
});

test.each([
  ['as captured', NVIDIA_SMI],
  ['pasted with spaces', `$ nvidia-smi topo -m\n${NVIDIA_SMI.replaceAll('\t', '    ').replaceAll('\x1b', '')}`],
])("nvidia-smi's table is read %s", (_, text) => {
  const { cores, gpus, adapters, gpuLinks } = parseHardware(text);
  expect([cores.length, cores[0].cpus, gpuLinks[1]]).toEqual([16, [8, 24], [50, 0, 25]]);
  expect(gpus.map((gpu) => linksInCommon(gpu.path, adapters[1].path))).toEqual([5, 2, 0]);
  expect(adapters.map(({ name }) => name)).toEqual(['mlx5_0', 'mlx5_1']);
});

test("rocm-smi's weights tell neighbours from GPUs two links apart", () => {
  expect(parseHardware(ROCM_SMI).gpuLinks[0]).toEqual([0, 50, 0]);
});

test.each([NVIDIA_SMI, ROCM_SMI])("a GPU tool's table puts its GPUs on the node's own cores", (text) => {
  const { cores, gpus } = withGpuTopology(machine({ switches: [[], []] }), parseHardware(text));
  expect([cores[0].caches.length, ...gpus.map(({ cpus }) => formatCpuList(cpus))]).toEqual([
    1,
    '8-15,24-31',
    '8-15,24-31',
    '0-7,16-23',
  ]);
});

test('sysfs gives the same model', () => {
  const cpu = (number, siblings, socket) => [
    `cpu/cpu${number}/topology/thread_siblings_list:${siblings}`,
    `cpu/cpu${number}/topology/physical_package_id:${socket}`,
  ];
  const system = [
    ...cpu(0, '0,2', 0),
    ...cpu(1, '1,3', 1),
    ...cpu(2, '0,2', 0),
    ...cpu(3, '1,3', 1),
    'node/node0/cpulist:0,2',
    'node/node1/cpulist:1,3',
  ];
  const device = (address, type, vendor, ...more) =>
    [`class:${type}`, `vendor:${vendor}`, 'local_cpulist:1,3', ...more].map(
      (file) => `pci0000:80/0000:80:01.0/${address}/${file}`,
    );
  const devices = [
    ...device('0000:81:00.0', '0x030200', '0x10de'),
    ...device('0000:82:00.0', '0x020700', '0x15b3', 'infiniband/mlx5_3/ports/1/state:4: ACTIVE'),
  ];
  const { cores, gpus, adapters } = parseHardware(
    [...system.map((line) => `system/${line}`), ...devices].map((line) => `/sys/devices/${line}`).join('\n'),
  );
  expect(cores).toMatchObject([
    { cpus: [0, 2], numa: 0 },
    { cpus: [1, 3], numa: 1, package: 1 },
  ]);
  expect([gpus, adapters]).toMatchObject([
    [{ index: 0, vendor: 'nvidia', cpus: [1, 3] }],
    [{ name: 'mlx5_3', port: 1 }],
  ]);
  expect(linksInCommon(gpus[0].path, adapters[0].path)).toBe(4);
});

describeWith('hwloc')('on this machine', () => {
  test('lstopo and sysfs describe the same cores', async () => {
    const failing = folderOf({ lstopo: '#!/bin/sh\nexit 1', 'lstopo-no-graphics': '#!/bin/sh\nexit 1' });
    const [xml, sysfs] = await Promise.all(
      [process.env.PATH, `${failing}:${process.env.PATH}`].map((PATH) =>
        execa('libexec/describe-node', { env: { PATH } }),
      ),
    );
    expect([xml.stdout.slice(0, 5), sysfs.stdout.slice(0, 5)]).toEqual(['<?xml', '/sys/']);
    const coresIn = ({ stdout }) =>
      parseHardware(stdout)
        .cores.map(({ cpus, numa }) => `${cpus} ${numa}`)
        .sort();
    expect(coresIn(sysfs)).toEqual(coresIn(xml));
  });
});

test.each([
  ['cut XML', hwlocXml().split('\n').slice(0, 20).join('\n'), /node:\d+: bad XML/],
  [
    'XML that expands itself',
    '<?xml version="1.0"?><!DOCTYPE topology [<!ENTITY a "aaaa">]><topology>&a;</topology>',
    /bad XML/,
  ],
  ['a bad mask', hwlocXml().replace(/(Package.*cpuset=")0x/, '$1zz'), /node:4: expected a mask/],
  ['a short matrix', hwlocXml({ links: cubeMesh }).replace('<u64values>0 ', '<u64values>'), /should have 16 numbers/],
  ['a later version', '<topology version="4.0"/>', /version 4.0/],
  [
    'a cut nvidia-smi table',
    NVIDIA_SMI.split('\n').slice(0, 3).join('\n'),
    /node:3: the table ends before the row of GPU2/,
  ],
  ['an unknown link', NVIDIA_SMI.replace('NV1', 'FOO'), /node:3: expected the 5 links of GPU1/],
  ['a cut rocm-smi table', ROCM_SMI.split('\n').slice(0, -1).join('\n'), /NUMA node of GPU2 is missing/],
  ['something else', 'hello', /does not describe a node/],
])('%s is refused', (_, text, message) => {
  expect(() => parseHardware(text)).toThrow(message);
});
