// Predicted loads inside GPU nodes, and what binding adds to the planning time.
import { loadHardware, loadTraffic, makePlan } from '../dist/index.js';
import { cubeMesh, hwlocXml } from '../test/helpers/hwloc-xml.js';
import { createJob, described, mesh } from './lib/jobs.js';
import { medianSeconds, table, writeScratch } from './lib/tools.js';

const PATTERNS = { '2D': 'stencil:8x8,periodic', '3D': 'stencil:4x4x4,periodic', COL: 'alltoall:4x4x4,along=0' };
const METHODS = [
  { mapper: 'block', binding: { binder: 'rank-order' } },
  { mapper: 'ptram', binding: { binder: 'magc' } },
  { mapper: 'auto', binding: { binder: 'auto' } },
];

// The shape of the thesis's cluster A: 16 GPUs on a PCIe tree, 2 x 12 cores and one adapter.
const hardware = loadHardware(
  writeScratch('pcie.xml', [
    hwlocXml({
      cores: 6,
      switches: [
        ['GGGG', 'GGGG', 'A'],
        ['GGGG', 'GGGG'],
      ],
    }),
  ]),
);

/** The most MiB on any link of the nodes' trees: GPU traffic between GPUs, CPU traffic between sockets, and both to the adapter. */
function busiestLink(ranks, cpuTraffic, gpuTraffic) {
  const load = new Map();
  const carry = (host, from, to, bytes) => {
    const common = from.filter(({ id }, depth) => to[depth]?.id === id).length;
    const links = [
      ...from.slice(common).map(({ id }) => `up ${id}`),
      ...to.slice(common).map(({ id }) => `down ${id}`),
    ];
    for (const link of links) load.set(`${host} ${link}`, (load.get(`${host} ${link}`) ?? 0) + bytes);
  };
  const atGpu = ({ gpus }) => hardware.gpus[gpus[0]].path;
  const atSocket = ({ cpus }) => hardware.gpus.find((gpu) => gpu.cpus.includes(cpus[0])).path.slice(0, 2);
  const [{ path: adapter }] = hardware.adapters;
  for (const [{ start, targets, bytes }, pathOf] of [
    [cpuTraffic, atSocket],
    [gpuTraffic, atGpu],
  ]) {
    for (const [rank, source] of ranks.entries()) {
      for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
        const target = ranks[targets[entry]];
        const isLocal = target.host === source.host;
        carry(source.host, pathOf(source), isLocal ? pathOf(target) : adapter, bytes[entry]);
        if (!isLocal) carry(target.host, adapter, pathOf(target), bytes[entry]);
      }
    }
  }
  return Math.max(0, ...load.values()) / 2 ** 20;
}

const row = table(
  'MiB on the busiest link inside a node: 64 ranks on 4 nodes of 16 GPUs',
  'CPU-GPU pattern',
  'Default assignment',
  'MAGC',
  'auto',
);
for (const [cpuName, cpu] of Object.entries(PATTERNS)) {
  for (const [gpuName, gpu] of Object.entries(PATTERNS)) {
    const job = { nodes: 4, patterns: [cpu], gpuPatterns: [gpu], nodeTopology: [{ hardware }] };
    const plans = await Promise.all(METHODS.map((method) => makePlan({ ...job, ...method })));
    const traffic = await Promise.all([cpu, gpu].map((pattern) => loadTraffic([pattern])));
    row(`${cpuName}-${gpuName}`, ...plans.map(({ ranks }) => String(busiestLink(ranks, ...traffic))));
  }
}

const node = writeScratch('nvlink.xml', [
  hwlocXml({ cores: 10, switches: new Array(2).fill(['GGA', 'GGA']), links: cubeMesh }),
]);
const timeRow = table(
  'Seconds to plan 1024 nodes of 8 GPUs',
  'GPU traffic',
  'Without hardware',
  'With binding',
  'Ratio',
);
for (const [name, flows] of Object.entries({
  stencil: described('stencil:32x16x16'),
  'irregular mesh': mesh('32x16x16', 1.45),
})) {
  const { command } = await createJob({ fabric: 'three-level', perNode: 8, flows });
  const unbound = [...command.map((word) => (word === '--pattern' ? '--gpu-pattern' : word)), '--no-cache'];
  const [without, bound] = [unbound, [...unbound, '--node-topology', node]].map((argv) => medianSeconds(5, argv));
  timeRow(name, without, bound, bound / without);
}
