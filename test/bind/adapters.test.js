import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { loadHardware } from '../../src/hardware/read-hardware.ts';
import { bindingTable } from '../../src/launch/helper/binding-table.ts';
import { rebind } from '../../src/plan/bind-plan.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import { fixture, folderOf } from '../helpers/index.js';
import { planOn } from '../helpers/layouts.js';
import { machine, parseHardware } from '../helpers/machines.js';

const OFI = 'MPIR_CVAR_CH4_OFI_PREF_NIC';
const adaptersOf = ({ ranks }) => ranks.map(({ adapter = '-' }) => adapter).join(' ');
const namesOf = ({ adapters }) => adapters.map(({ name, port }) => `${name}:${port}`);
/** An adapter for each set of hwloc's facts about its ports. */
const withPorts = (...ports) =>
  parseHardware(
    hwlocXml({ switches: [['A'.repeat(ports.length)], []] }).replace(
      /name="mlx5_(\d)" osdev_type="3">/g,
      (tag, index) =>
        tag +
        Object.entries(ports[index])
          .map(([key, value]) => `<info name="Port${key}" value="${value}"/>`)
          .join(''),
    ),
  );
const [UP, DOWN, ETHERNET] = [{ '1State': 4, '1LID': '0x5' }, { '1State': 1 }, { '1State': 4, '1LID': '0x0' }];
const railsFabric = () =>
  loadFabric(fixture('fabric/degraded/ibnetdiscover.txt.gz'), fixture('fabric/degraded/opensm-lfts.dump.gz'));
const JOB = { hosts: ['n001', 'n002'], ranks: 8, mapper: 'block', patterns: ['alltoall,bytes=1'] };

test.each([
  [1, '-'],
  [2, '- -'],
  [4, 'mlx5_0 mlx5_1 mlx5_2 mlx5_3'],
])('of four GPUs with an adapter each, %i ranks get %s', async (ranks, expected) => {
  expect(adaptersOf(await planOn(loadHardware(fixture('hardware/one-rail.txt')), ranks))).toBe(expected);
});

test('a lone rank without GPUs keeps all adapters', async () => {
  expect(adaptersOf(await planOn(machine({ switches: [['A'], ['A']] }), 1))).toBe('-');
});

test('an Ethernet port is not mixed with InfiniBand', async () => {
  const plan = await planOn(loadHardware(fixture('hardware/ethernet-port.xml')), 4);
  expect(adaptersOf(plan)).toBe('mlx5_0 mlx5_0 mlx5_0 mlx5_0');
  expect(namesOf(withPorts({ ...ETHERNET, '2State': 4, '2LID': '0x7' }, ETHERNET))).toEqual(['mlx5_0:2']);
  expect(namesOf(withPorts(ETHERNET, ETHERNET))).toEqual(['mlx5_0:1', 'mlx5_1:1']);
});

const PORTS = [
  ['100 Gb/sec (4X EDR)', 'InfiniBand'],
  ['400 Gb/sec (4X NDR)', 'Ethernet'],
  ['200 Gb/sec (4X HDR)', 'InfiniBand'],
];

test('sysfs gives only the fastest InfiniBand ports', () => {
  const lines = PORTS.flatMap(([rate, layer], index) =>
    [
      'class:0x020700',
      ...['state:4: ACTIVE', `rate:${rate}`, `link_layer:${layer}`].map(
        (file) => `infiniband/mlx5_${index}/ports/1/${file}`,
      ),
    ].map((file) => `pci0000:00/0000:0${index}:00.0/${file}`),
  );
  const listing = ['system/cpu/cpu0/topology/thread_siblings_list:0', ...lines].map((line) => `/sys/devices/${line}`);
  expect(namesOf(parseHardware(listing.join('\n')))).toEqual(['mlx5_2:1']);
});

test("describe-node adds the ports' rates and link layers to what lstopo says", async () => {
  const root = folderOf({ 'lstopo-no-graphics': `#!/bin/sh\necho '${hwlocXml({ switches: [['AAA'], []] })}'` });
  for (const [index, [rate, layer]] of PORTS.entries()) {
    const port = join(root, `sys/class/infiniband/mlx5_${index}/ports/1`);
    mkdirSync(port, { recursive: true });
    writeFileSync(join(port, 'rate'), `${rate}\n`);
    writeFileSync(join(port, 'link_layer'), `${layer}\n`);
  }
  const { stdout } = await execa('libexec/describe-node', {
    env: { HWLOC_FSROOT: root, PATH: `${root}:${process.env.PATH}` },
  });
  expect(namesOf(parseHardware(stdout))).toEqual(['mlx5_2:1']);
});

test("OFI's number counts the adapters that are up", async () => {
  const plan = await planOn(withPorts(UP, DOWN, ETHERNET, UP), 2, { binding: { variables: [OFI] } });
  expect(bindingTable(plan).map((line) => line.trim().split(' ').slice(5).join(' '))).toEqual([
    `mlx5_0 1 - - ${OFI} 0`,
    `mlx5_3 1 - - ${OFI} 2`,
  ]);
});

test('HCA-n counts adapters that are down', async () => {
  const fabric = await railsFabric();
  for (const adapter of fabric.adapters)
    adapter.description = adapter.description.replace(/mlx5_0/, 'HCA-1').replace(/mlx5_1|HCA-2/, 'HCA-3');
  const plan = await makePlan({ ...JOB, fabric, nodeTopology: [{ hardware: withPorts(UP, DOWN, UP) }] });
  expect(new Set(adaptersOf(plan).split(' '))).toEqual(new Set(['mlx5_0', 'mlx5_2']));
  expect(plan.metrics.planned.busiestLink).toBe(8);
});

test('where no adapter will be set, none is planned and no rail is counted', async () => {
  const job = { ...JOB, fabric: await railsFabric(), nodeTopology: [{ hardware: machine() }] };
  const [set, unset] = await Promise.all(
    [['UCX_NET_DEVICES'], ['OMP_PLACES']].map((variables) => makePlan({ ...job, binding: { variables } })),
  );
  expect([set, unset].map(({ metrics }) => metrics.planned.busiestLink)).toEqual([8, 16]);
  const stored = rebind(set, { ...job, binding: { variables: [] } });
  expect([unset, stored].map(adaptersOf)).toEqual(new Array(2).fill('- - - - - - - -'));
  expect(stored.notes.at(-1)).toContain('link loads may not hold');
});
