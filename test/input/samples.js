// One small clean file of every format, with what it means.
import { readSettingsFile } from '../../src/cli/settings-file.ts';
import { readFabric } from '../../src/fabric/read-fabric.ts';
import { readHardware } from '../../src/hardware/read-hardware.ts';
import { readHostfile } from '../../src/input/hostfile.ts';
import { bytesOf, sourceOf } from '../../src/input/source.ts';
import { readTrace } from '../../src/matching/read-trace.ts';
import { readTraffic } from '../../src/pattern/read-traffic.ts';
import { readPlan } from '../../src/plan/plan-file.ts';
import { formatCosts, loadCosts } from '../../src/schedule/choose/costs-file.ts';
import { AWS, GOOGLE, IDS } from '../helpers/clouds.js';
import { hwlocXml } from '../helpers/hwloc-xml.js';
import { fileOf, fixture, pairsOf, read } from '../helpers/index.js';
import { AMD_SMI, NVIDIA_SMI, ROCM_SMI } from '../helpers/machines.js';

const irregular = (name) => read(fixture(`fabric/irregular/${name}`));
const lines = (...texts) => `${texts.join('\n')}\n`;

/** Each takes the stored bytes of a file named `f`. */
export const READERS = Object.fromEntries(
  Object.entries({
    async fabric(topology) {
      const { switches, hosts, links, adapters, blocks } = await readFabric({ topology });
      const leafOf = Object.fromEntries([...hosts].map(([host, [first]]) => [host, switches[first.switch].name]));
      return { leafOf, switches, links, adapters, blocks };
    },
    async routes(source) {
      const topology = sourceOf('cabling', irregular('ibnetdiscover.txt'));
      const { switches, tables } = await readFabric({ topology, routes: [source] });
      return Object.fromEntries(switches.map(({ name }, index) => [name, { ...tables.ports[index] }]));
    },
    async traffic(source) {
      const { traffic } = await readTraffic([source], 'f', false);
      return { ranks: traffic.ranks, pairs: pairsOf(traffic) };
    },
    hardware: readHardware,
    hosts: readHostfile,
    plan: readPlan,
    trace(source) {
      const { workload, cutRanks } = readTrace(bytesOf(source), 'f');
      return { cutRanks, tags: [...workload.inboxOf(0).tag] };
    },
    costs: ({ stored }) => loadCosts(fileOf('f', stored)),
    settings: ({ stored }) => readSettingsFile(fileOf('f', stored)).map(({ key, text }) => `${key}=${text}`),
  }).map(([kind, reader]) => [kind, async (content) => reader({ name: 'f', stored: Buffer.from(content) })]),
);

const TREE = { leafOf: { n1: 'a', n2: 'a', n3: 'b' } };
const CABLING = { leafOf: { a1: 'leafA', 'b1.example.org': 'leafB', io1: 'spine1' } };
export const TRAFFIC = { ranks: 3, pairs: { '0>1': 1500, '1>0': 1500, '1>2': 7, '2>1': 7 } };

const IN_AWS = { leafOf: { [IDS[0]]: 'nn-a', [IDS[1]]: 'nn-a', [IDS[2]]: 'nn-b' } };

function cloudSample(name, text, value) {
  const lacks = { JSON: ['trailing comments'], YAML: ['tabs for spaces'] }[name.split(' ').at(-1)] ?? [];
  return { name, kind: 'fabric', text, value, lacks, showsCuts: name.endsWith('JSON') ? 'anywhere' : undefined };
}

const report = (rank, ...sent) =>
  lines(
    '# POINT TO POINT',
    ...sent.map(([peer, bytes]) => `E\t${rank}\t${peer}\t${bytes} bytes\t2 msgs sent`),
    '# COLLECTIVES',
    'D\tMPI_COMM_WORLD\tprocs: 0,1,2',
  );
export const MONITORING = [report(0, [1, 1500]), report(1, [0, 1500], [2, 7]), report(2, [1, 7])];

/**
 * `lacks` names the forms that a format's own rules forbid. `showsCuts` is `anywhere` or `at line ends` if the format
 * lets a reader see that a file was cut there.
 */
export const SAMPLES = [
  {
    name: 'topology.conf',
    kind: 'fabric',
    text: lines('SwitchName=a Nodes=n[1-2]', 'SwitchName=b Nodes=n3', 'SwitchName=top Switches=a,b'),
    value: TREE,
  },
  {
    name: 'topology.conf with blocks',
    kind: 'fabric',
    text: lines('BlockName=a Nodes=n[1-2]', 'BlockName=b Nodes=n3', 'BlockSizes=2,4'),
    value: { ...TREE, blocks: { sizes: [2, 4] } },
  },
  {
    name: 'scontrol show topology',
    kind: 'fabric',
    text: lines(
      'SwitchName=top Level=1 LinkSpeed=1 Nodes=n[1-3] Switches=a,b',
      'SwitchName=a Level=0 LinkSpeed=1 Nodes=n[1-2]',
      'SwitchName=b Level=0 LinkSpeed=1 Nodes=n3',
    ),
    value: TREE,
    showsCuts: 'at line ends',
  },
  {
    name: 'topology.yaml',
    kind: 'fabric',
    text: lines(
      '- topology: t',
      '  tree:',
      '    switches:',
      '      - switch: a',
      '        nodes: n[1-2]',
      '      - { switch: b, nodes: n3 }',
    ),
    value: TREE,
    lacks: ['tabs for spaces'],
  },
  { name: 'paths', kind: 'fabric', text: lines('n[1-2] top/a rate=100 uplink=50', 'n3 /top/b domain=d'), value: TREE },
  ...Object.entries(AWS).map(([format, text]) => cloudSample(`AWS's ${format}`, text, IN_AWS)),
  ...Object.entries(GOOGLE).map(([format, text]) => cloudSample(`Google's ${format}`, text, TREE)),
  {
    name: 'ibnetdiscover',
    kind: 'fabric',
    text: irregular('ibnetdiscover.txt'),
    value: CABLING,
    showsCuts: 'anywhere',
  },
  { name: 'ibnetdiscover -p', kind: 'fabric', text: irregular('ports.txt'), value: CABLING, showsCuts: 'anywhere' },
  {
    name: "OpenSM's tables",
    kind: 'routes',
    text: irregular('opensm-lfts.dump'),
    value: { leafA: { 2: 1, 5: 5 } },
    showsCuts: 'anywhere',
  },
  {
    name: 'ibroute',
    kind: 'routes',
    text: [4, 5, 10, 14].map((lid) => irregular(`ibroute/lid${lid}.txt`)).join(''),
    value: { leafA: { 2: 1, 25: 7 } },
    showsCuts: 'anywhere',
  },
  {
    name: 'hwloc XML',
    kind: 'hardware',
    text: hwlocXml({ cores: 1, switches: [['G'], ['A']] }),
    value: { packages: 2, gpus: [{ cpus: [0, 4, 1, 5] }], adapters: [{ name: 'mlx5_0' }] },
    lacks: ['trailing comments'],
    showsCuts: 'anywhere',
  },
  {
    name: 'nvidia-smi',
    kind: 'hardware',
    text: `${NVIDIA_SMI}\n`,
    value: { packages: 2, gpuLinks: { 1: [50, 0, 25] }, adapters: [{ name: 'mlx5_0' }, { name: 'mlx5_1' }] },
  },
  {
    name: 'rocm-smi',
    kind: 'hardware',
    text: `${ROCM_SMI}\n`,
    value: { gpus: [{ numa: 1 }, { numa: 1 }, { numa: 0 }], gpuLinks: { 0: [0, 50, 0] } },
    showsCuts: 'anywhere',
  },
  {
    name: 'amd-smi',
    kind: 'hardware',
    text: `${AMD_SMI}\n`,
    value: { gpuLinks: { 0: [0, 50, 0], 1: [50, 0, 50] } },
    showsCuts: 'anywhere',
  },
  {
    name: 'sysfs',
    kind: 'hardware',
    text: lines(
      ...[0, 1].map((cpu) => `/sys/devices/system/cpu/cpu${cpu}/topology/physical_package_id:${cpu}`),
      ...[0, 1].map((cpu) => `/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list:${cpu},${cpu + 2}`),
    ),
    value: { packages: 2, cores: [{ cpus: [0, 2] }, { cpus: [1, 3] }] },
    showsCuts: 'at line ends',
  },
  {
    name: 'METIS',
    kind: 'traffic',
    text: lines('3 2 001', '2 1500', '1 1500 3 7', '2 7'),
    value: TRAFFIC,
    lacks: ['blank lines between'],
    showsCuts: 'anywhere',
  },
  {
    name: 'Matrix Market',
    kind: 'traffic',
    text: lines('%%MatrixMarket matrix coordinate real symmetric', '3 3 2', '2 1 1500', '3 2 7'),
    value: TRAFFIC,
    showsCuts: 'anywhere',
  },
  {
    name: 'a square matrix',
    kind: 'traffic',
    text: lines('0 1500 0 0', '1500 0 7 0', '0 7 0 0', '0 0 0 0'),
    value: { ...TRAFFIC, ranks: 4 },
    showsCuts: 'at line ends',
  },
  {
    name: 'CSV',
    kind: 'traffic',
    text: lines('source,target,bytes', '0,1,1500', '1,0,1500', '1,2,7', '2,1,7'),
    value: TRAFFIC,
  },
  {
    name: "Open MPI's monitoring",
    kind: 'traffic',
    text: MONITORING.join(''),
    value: TRAFFIC,
    showsCuts: 'at line ends',
  },
  {
    name: 'a profile',
    kind: 'traffic',
    text: lines(
      'splace-profile 1',
      'ranks 3',
      'rank 0 a',
      'communicator 1 0 2 1',
      'collective 1 allreduce host 0 11 1500 1',
      'rank 1 a',
      'send host 1 2 7 1',
      'rank 2 b',
      'send host 2 1 7 1',
      'end',
    ),
    value: TRAFFIC,
    showsCuts: 'anywhere',
  },
  {
    name: 'a trace',
    kind: 'trace',
    text: lines(
      'splace-trace 1',
      'ranks 1',
      'rank 0 2',
      'communicator 1 1',
      'send 5 0 0 3 0',
      'receive 6 0 0 3',
      'cut 9',
      'end',
    ),
    value: { cutRanks: [0], tags: [3, 3] },
    showsCuts: 'anywhere',
  },
  {
    name: 'a plan',
    kind: 'plan',
    text: `${JSON.stringify({ ...JSON.parse(read(fixture('plan-v1.json'))), notes: [] }, undefined, 1)}\n`,
    value: { ranks: ['n01', 'n05', 'n01', 'n05'].map((host) => ({ host })) },
    lacks: ['trailing comments'],
    showsCuts: 'anywhere',
  },
  {
    name: 'costs',
    kind: 'costs',
    text: formatCosts({ overhead: 2e-6 }),
    value: { overhead: 2e-6 },
    lacks: ['trailing comments'],
    showsCuts: 'anywhere',
  },
  { name: 'settings', kind: 'settings', text: lines('effort: high', 'seed: 3'), value: ['effort=high', 'seed=3'] },
  { name: 'a hostfile', kind: 'hosts', text: lines('n1*2', 'n[2-3] n1'), value: ['n1', 'n1', 'n2', 'n3', 'n1'] },
].map((sample) => ({ lacks: [], ...sample, read: READERS[sample.kind] }));

export const textOfSample = (wanted) => SAMPLES.find(({ name }) => name === wanted).text;
