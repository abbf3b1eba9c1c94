// Honest files of any size, in every format that grows with the job or the site.
import { gzipSync } from 'node:zlib';
import { hwlocXml } from '../../test/helpers/hwloc-xml.js';
import { linesFor } from '../../test/input/bombs.js';

const HOSTS_PER_LEAF = 40;
const hex = (value, digits) => value.toString(16).padStart(digits, '0');
const [spineGuid, leafGuid, hostGuid] = [1, 2, 3].map((kind) => (index) => hex(kind * 2 ** 32 + index, 16));
const leavesOf = (hosts) => hosts / HOSTS_PER_LEAF;
const hostsOn = (leaf) => `n[${leaf * HOSTS_PER_LEAF}-${(leaf + 1) * HOSTS_PER_LEAF - 1}]`;
const around = (rank, ranks) => [1, 7, 49].flatMap((step) => [(rank + step) % ranks, (rank + ranks - step) % ranks]);
const eachPair = (ranks, line) =>
  linesFor(ranks, (rank) =>
    around(rank, ranks)
      .map((peer) => line(rank, peer))
      .join('\n'),
  );
const gpuNames = (gpus) => Array.from({ length: gpus }, (_, gpu) => `GPU${gpu}`);
const gpuTable = (gpus, own, other, end = '') =>
  linesFor(
    gpus,
    (row) =>
      `GPU${row} ${gpuNames(gpus)
        .map((_, column) => (row === column ? own : other))
        .join(' ')}${end}`,
  );

/** One spine above leaves of 40 hosts. Each cable is listed from both its ends. */
function cables(hosts) {
  const ends = (near, far) => [
    [near, far],
    [far, near],
  ];
  const leafEnd = (leaf, port) => ({ kind: 'SW', lid: 0, port, guid: leafGuid(leaf), name: `leaf${leaf}` });
  return Array.from({ length: hosts }, (_, host) => {
    const [leaf, place] = [Math.floor(host / HOSTS_PER_LEAF), host % HOSTS_PER_LEAF];
    const adapter = { kind: 'CA', lid: host + 1, port: 1, guid: hostGuid(host), name: `n${host} mlx5_0` };
    const spine = { kind: 'SW', lid: 0, port: leaf + 1, guid: spineGuid(0), name: 'spine' };
    return [
      ...ends(adapter, leafEnd(leaf, place + 1)),
      ...(place ? [] : ends(spine, leafEnd(leaf, HOSTS_PER_LEAF + 1))),
    ];
  }).flat();
}

function portList(hosts) {
  const end = ({ kind, lid, port, guid }) => `${kind} ${lid} ${port} 0x${guid}`;
  return cables(hosts)
    .map(([a, b]) => `${end(a)} 4x HDR - ${end(b)} ( '${a.name}' - '${b.name}' )\n`)
    .join('');
}

function nodeRecords(hosts) {
  const record = ([a, b]) =>
    `${a.kind === 'SW' ? 'Switch' : 'Ca'} 1 "X-${a.guid}" # "${a.name}"\n[${a.port}] "X-${b.guid}"[${b.port}] # lid ${a.lid} lmc 0 "${b.name}" 4xHDR\n`;
  return cables(hosts).map(record).join('');
}

function tables(hosts) {
  const owners = Array.from(
    { length: hosts },
    (_, host) => `# Channel Adapter portguid 0x${hostGuid(host)}: 'n${host} mlx5_0'`,
  );
  const table = (guid, portOf) =>
    Buffer.from(
      `Unicast lids [0-${hosts}] of switch Lid 0 guid 0x${guid}:\n${linesFor(hosts, (host) => `0x${hex(host + 1, 4)} ${`${portOf(host)}`.padStart(3, '0')} ${owners[host]}`)}${hosts} lids dumped\n`,
    );
  const leafOf = (host) => Math.floor(host / HOSTS_PER_LEAF);
  const leaves = Array.from({ length: leavesOf(hosts) }, (_, leaf) =>
    table(leafGuid(leaf), (host) => 1 + (leafOf(host) === leaf ? host % HOSTS_PER_LEAF : HOSTS_PER_LEAF)),
  );
  return {
    f: gzipSync(Buffer.concat([table(spineGuid(0), (host) => leafOf(host) + 1), ...leaves]), { level: 1 }),
    cabling: portList(hosts),
  };
}

function plan(ranks) {
  const metrics = { busiestLink: 0, busiestSwitchLink: 0, hopBytes: 0, offNodeBytes: 0 };
  return JSON.stringify({
    ...{
      format: 'splace-plan',
      version: 1,
      mapper: 'auto',
      effort: 'low',
      seed: 0,
      routes: 'modelled',
      patterns: [],
      notes: [],
    },
    nodes: Array.from({ length: ranks / 100 }, (_, node) => ({ host: `n${node}`, ranks: 100 })),
    metrics: { planned: metrics, default: metrics },
    ranks: Array.from({ length: ranks }, (_, rank) => ({ host: `n${Math.floor(rank / 100)}`, cpus: [rank % 100] })),
  });
}

/** A name, the kind of reader, the usual size with its unit, and the content for a size. */
export const FILES = [
  [
    'topology.conf',
    'fabric',
    10_000,
    'hosts',
    (hosts) => linesFor(leavesOf(hosts), (leaf) => `SwitchName=l${leaf} Nodes=${hostsOn(leaf)}`),
  ],
  [
    'topology.yaml',
    'fabric',
    10_000,
    'hosts',
    (hosts) =>
      `- topology: t\n  tree:\n    switches:\n${linesFor(leavesOf(hosts), (leaf) => `    - switch: l${leaf}\n      nodes: ${hostsOn(leaf)}`)}`,
  ],
  ['ibnetdiscover', 'fabric', 1000, 'hosts', nodeRecords],
  ['ibnetdiscover -p', 'fabric', 1000, 'hosts', portList],
  ['gzipped tables', 'routes', 1000, 'hosts', tables],
  ['hwloc XML', 'hardware', 128, 'cores', (cores) => hwlocXml({ cores: cores / 4 })],
  [
    'sysfs',
    'hardware',
    128,
    'cores',
    (cores) => linesFor(cores, (cpu) => `/sys/devices/system/cpu/cpu${cpu}/topology/thread_siblings_list:${cpu}`),
  ],
  [
    'nvidia-smi',
    'hardware',
    8,
    'GPUs',
    (gpus) => `${gpuNames(gpus).join(' ')} CPU Affinity\n${gpuTable(gpus, 'X', 'NV18', ' 0-63')}`,
  ],
  [
    'rocm-smi',
    'hardware',
    8,
    'GPUs',
    (gpus) =>
      [
        ['Weight', 15],
        ['Link Type', 'XGMI'],
      ]
        .map(([title, cell]) => `${title} between two GPUs\n${gpuNames(gpus).join(' ')}\n${gpuTable(gpus, 0, cell)}`)
        .join('') + linesFor(gpus, (gpu) => `GPU[${gpu}] : (Topology) Numa Node: 0`),
  ],
  [
    'METIS',
    'traffic',
    100_000,
    'ranks',
    (ranks) =>
      `${ranks} ${3 * ranks}\n${linesFor(ranks, (rank) =>
        around(rank, ranks)
          .map((peer) => peer + 1)
          .join(' '),
      )}`,
  ],
  [
    'Matrix Market',
    'traffic',
    100_000,
    'ranks',
    (ranks) =>
      `%%MatrixMarket matrix coordinate integer general\n${ranks} ${ranks} ${6 * ranks}\n${eachPair(ranks, (rank, peer) => `${rank + 1} ${peer + 1} 4096`)}`,
  ],
  ['CSV', 'traffic', 100_000, 'ranks', (ranks) => eachPair(ranks, (rank, peer) => `${rank},${peer},4096`)],
  [
    "Open MPI's monitoring",
    'traffic',
    10_000,
    'ranks',
    (ranks) => eachPair(ranks, (rank, peer) => `E\t${rank}\t${peer}\t4096 bytes\t1 msgs sent`),
  ],
  [
    'a profile',
    'traffic',
    10_000,
    'ranks',
    (ranks) =>
      `splace-profile 1\nranks ${ranks}\n${linesFor(
        ranks,
        (rank) =>
          `rank ${rank} n${around(rank, ranks)
            .map((peer) => `\nsend host ${rank} ${peer} 4096 1`)
            .join('')}`,
      )}end\n`,
  ],
  [
    'a trace',
    'trace',
    100_000,
    'events',
    (events) =>
      `splace-trace 1\nranks 1\nrank 0 ${events}\ncommunicator 1 1\n${linesFor(events, (time) => `receive ${time} 0 0 3`)}end\n`,
  ],
  ['a plan', 'plan', 10_000, 'ranks', plan],
  ['a hostfile', 'hosts', 100_000, 'ranks', (ranks) => linesFor(ranks, (rank) => `n${rank >> 6}`)],
];
