// Small inputs that ask for far too much. The tests check that each is refused, and bench/inputs.js at what cost.
import { gzipSync } from 'node:zlib';
import { createTar } from 'nanotar';

export const linesFor = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

const TRILLION = 10 ** 12;
const MEBIBYTE = 2 ** 20;
const TOO_MANY = /more than the limit/;
const TOO_DEEP = /nest|depth/i;

/** Members of 4 MiB each. */
const members = (count, fill) => Buffer.concat(Array(count).fill(gzipSync(Buffer.alloc(4 * MEBIBYTE, fill))));
const oneMember = () => gzipSync(Buffer.alloc(48 * MEBIBYTE, '0,1,5\n'));
const stating = (size, packed) => {
  packed.writeUInt32LE(size, packed.length - 4);
  return packed;
};
const snapshot = (size, body) => {
  const lengths = Buffer.alloc(8);
  lengths.writeUInt32LE(size);
  return Buffer.concat([Buffer.from('splace-fabric 1\n'), lengths, body]);
};
const yamlTree = (switches) => `- topology: t\n  tree:\n    switches:\n${switches}`;
const profile = (ranks, lines) =>
  `splace-profile 1\nranks ${ranks}\nrank 0 a\n${lines}${linesFor(ranks - 1, (rank) => `rank ${rank + 1} a`)}end\n`;
const includes = (depth, line, last) => ({
  ...Object.fromEntries(
    Array.from({ length: depth }, (_, level) => [level ? `f${level}` : 'f', line(`f${level + 1}`)]),
  ),
  [`f${depth}`]: last,
});

/** A name, the kind of reader, the content of the file `f` or of several, and the refusal. */
export const BOMBS = [
  ['a hostlist of ten billion', 'hosts', () => 'n[1-9999999999]', TOO_MANY],
  ['a hostlist that multiplies', 'hosts', () => 'a[1-999999]b[1-999999]', TOO_MANY],
  ['a million long names', 'hosts', () => `${'a'.repeat(MEBIBYTE)}[1-999999]`, TOO_MANY],
  ['a hostfile of many hostlists', 'hosts', () => 'n[1-999999]\n'.repeat(100), TOO_MANY],
  ['a host repeated', 'hosts', () => `n*${TRILLION}`, TOO_MANY],
  ['many large leaves', 'fabric', () => linesFor(99, (s) => `SwitchName=s${s} Nodes=r${s}n[1-999999]`), TOO_MANY],
  [
    'many large upper switches',
    'fabric',
    () => linesFor(99, (s) => `SwitchName=s${s} Switches=l Nodes=r${s}n[1-999999]`),
    TOO_MANY,
  ],
  ['many lists of switches', 'fabric', () => linesFor(99, (s) => `SwitchName=s${s} Switches=l[1-999999]`), TOO_MANY],
  ['many large blocks', 'fabric', () => linesFor(99, (b) => `BlockName=b${b} Nodes=r${b}n[1-999999]`), TOO_MANY],
  [
    'many large leaves in YAML',
    'fabric',
    () => yamlTree(linesFor(99, (s) => `    - { switch: s${s}, nodes: "n[1-999999]" }`)),
    TOO_MANY,
  ],
  [
    'many large toruses',
    'fabric',
    () =>
      `- topology: t\n  torus3d:\n    toruses:\n${linesFor(99, (t) => `    - { name: t${t}, dims: { x: 99, y: 99, z: 99 } }`)}`,
    TOO_MANY,
  ],
  ['many large leaves in paths', 'fabric', () => linesFor(99, (s) => `r${s}n[1-999999] top/s${s}`), TOO_MANY],
  ['a deep path', 'fabric', () => `n1 ${'a/'.repeat(100)}a`, TOO_DEEP],
  ['a long path for many hosts', 'fabric', () => `n[1-999999] a/${'b'.repeat(MEBIBYTE)}`, TOO_MANY],
  ['a huge dragonfly', 'fabric', () => `shape: dragonfly\n${linesFor(9999, (s) => `n${s} g/s${s}`)}`, TOO_MANY],
  ["nested lists in AWS's output", 'fabric', () => `{"NetworkNodes": ${'['.repeat(MEBIBYTE)}`, TOO_DEEP],
  ["escapes in AWS's output", 'fabric', () => `{"NetworkNodes": "${'\\n'.repeat(7 * MEBIBYTE)}`, /cut short/],
  [
    'a deep path from AWS',
    'fabric',
    () => JSON.stringify({ InstanceId: 'i-1', NetworkNodes: Array(9999).fill('nn') }),
    TOO_DEEP,
  ],
  ["aliases in Google's output", 'fabric', () => 'a: &a\n  physicalHost: *a\n', /aliases|YAML/],
  ['a huge stencil', 'description', () => 'stencil:100000x100000x100000', TOO_MANY],
  ['a huge all-to-all', 'description', () => 'alltoall:2d,along=0', TOO_MANY],
  ['a huge recursive doubling', 'description', () => 'recursive-doubling', TOO_MANY],
  ['a header of METIS', 'traffic', () => `9 ${TRILLION}\n2\n1\n`, /expected a number of edges/],
  [
    'a header of Matrix Market',
    'traffic',
    () => `%%MatrixMarket matrix coordinate real general\n9 9 ${TRILLION}\n`,
    /expected a number of entries/,
  ],
  [
    'a header of a dense matrix',
    'traffic',
    () => '%%MatrixMarket matrix array real general\n1000000 1000000\n1\n',
    /ends after 1/,
  ],
  ['a rank in CSV', 'traffic', () => `0,${TRILLION},5\n`, /expected a rank/],
  ["a rank in Open MPI's output", 'traffic', () => `E\t0\t${TRILLION}\t5 bytes\t1 msgs sent\n`, TOO_MANY],
  [
    'a header of an archive',
    'traffic',
    () => Buffer.from(createTar([{ name: 'a.0.prof', data: 'E' }])).fill('7', 124, 136),
    /damaged/,
  ],
  ['a header of a profile', 'traffic', () => `splace-profile 1\nranks ${TRILLION}\n`, /expected a number of ranks/],
  [
    'communicators in a profile',
    'traffic',
    () =>
      profile(
        50_000,
        linesFor(20_000, (c) => `communicator ${c + 1} 0 50000 1`),
      ),
    TOO_MANY,
  ],
  [
    'an all-to-all in a profile',
    'traffic',
    () => profile(20_000, 'communicator 1 0 19999 1\ncollective 1 alltoall host 0 12 4096 1\n'),
    TOO_MANY,
  ],
  ['a header of a trace', 'trace', () => `splace-trace 1\nranks ${TRILLION}\nend\n`, /expected a number of ranks/],
  [
    'a section of a trace',
    'trace',
    () => `splace-trace 1\nranks 1\nrank 0 ${TRILLION}\nend\n`,
    /expected a number of events/,
  ],
  [
    'a header of a table',
    'routes',
    () => `Unicast lids [0-${TRILLION}] of switch Lid 1 guid 0x1\n`,
    /not a unicast LID/,
  ],
  [
    'many empty tables',
    'routes',
    () => 'Unicast lids [0-49151] of switch Lid 1 guid 0x1\n0 lids dumped\n'.repeat(50_000),
    /is not in/,
  ],
  ['a header of a snapshot', 'fabric', () => snapshot(2 ** 32 - 1, gzipSync('{}')), /header claims/],
  ['a list of CPUs', 'hardware', () => `GPU0 CPU Affinity\nGPU0 X ${'0-65535,'.repeat(400)}0\n`, /expected a list/],
  ['gzip', 'traffic', oneMember, TOO_MANY],
  ['gzip with a false size', 'routes', () => stating(1, oneMember()), TOO_MANY],
  ['gzip of 10 GiB in many members', 'fabric', () => members(2560, 0), TOO_MANY],
  ['gzip in many members with a false size', 'hardware', () => stating(2 ** 30, members(2560, '\n')), TOO_MANY],
  [
    'gzip behind honest rows',
    'traffic',
    () => Buffer.concat([gzipSync(linesFor(50_000, (row) => `${row},${row * 7},${row ** 2}`)), members(2560, '\n')]),
    TOO_MANY,
  ],
  ['gzip in a snapshot', 'fabric', () => snapshot(2 ** 28, members(2560, ' ')), TOO_MANY],
  [
    'gzip in an archive',
    'traffic',
    () => createTar(Array(20).fill({ name: 'a.0.prof', data: members(4, '\n') })),
    TOO_MANY,
  ],
  ['gzip of empty lines, within the limit', 'fabric', () => members(7, '\n'), /found nothing/],
  [
    'YAML that multiplies',
    'settings',
    () => `k0: &k0 lol\n${linesFor(12, (k) => `k${k + 1}: &k${k + 1} [${Array(8).fill(`*k${k}`)}]`)}`,
    TOO_MANY,
  ],
  ['YAML that holds itself', 'fabric', () => '- &t\n  topology: t\n  tree: [*t]\n', /limit|alias/],
  [
    'XML that multiplies',
    'hardware',
    () =>
      `<?xml version="1.0"?><!DOCTYPE topology [<!ENTITY e0 "lol">${linesFor(12, (e) => `<!ENTITY e${e + 1} "${`&e${e};`.repeat(8)}">`)}]><topology>&e12;</topology>`,
    /bad XML/,
  ],
  ['nested YAML', 'settings', () => `a: ${'['.repeat(MEBIBYTE)}`, TOO_DEEP],
  ['nested XML', 'hardware', () => `<topology>${'<object>'.repeat(100_000)}`, TOO_DEEP],
  ['a nested plan', 'plan', () => '['.repeat(8 * MEBIBYTE), TOO_DEEP],
  ['nested costs', 'costs', () => '{"a":'.repeat(MEBIBYTE), TOO_DEEP],
  ['nested Include', 'fabric', () => includes(70, (next) => `Include ${next}`, 'SwitchName=a Nodes=n1'), TOO_DEEP],
  ['a cycle of Include', 'fabric', () => includes(3, (next) => `Include ${next}`, 'Include f'), /includes itself/],
  [
    'Include that fans out',
    'fabric',
    () => includes(12, (next) => `Include ${next}\n`.repeat(10), 'SwitchName=a Nodes=n1'),
    /included twice/,
  ],
];

export const filesOf = (content) => (content.constructor === Object ? content : { f: content });
