import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { combineAnswers } from '../../src/discover/ask/combine.ts';
import { SOURCE_NAMES, SOURCES } from '../../src/discover/ask/sources.ts';
import { describeTestimony } from '../../src/discover/ask/wording.ts';
import { parsePaths } from '../../src/fabric/paths/parse-paths.ts';
import { writePaths } from '../../src/fabric/paths/write-paths.ts';
import { sourceOf } from '../../src/input/source.ts';

// All outputs here are made up, after the tools' published formats.
const UUID = '7b968a6d-c8aa-45e1-9e07-e1e51be99c31';
const chassis = (name, value) => ({ chassis: name ? { [name]: { id: { type: 'mac', value } } } : { id: { value } } });
const lldp = (interfaces, files = '') => `${files}${JSON.stringify({ lldp: { interface: interfaces } }, undefined, 2)}`;
const TWO_PORTS = [{ eno1: chassis('mgmt', 'aa') }, { ens2: chassis('tor3', 'bb') }];
const SPEEDS = '/sys/class/net/eno1/speed:1000\n/sys/class/net/ens2/speed:100000\n';
const verbs = (layer, state) =>
  `/sys/class/infiniband/mlx5_0/ports/1/link_layer:${layer}\n/sys/class/infiniband/mlx5_0/ports/1/state:${state}\n`;

test.each([
  ['slurm', 'spine[1-2].leaf3.n1\nswitch.switch.node\n', { path: ['spine[1-2]', 'leaf3'] }],
  ['slurm', 'top..leaf3.n1\nswitch.switch.switch.node\n', { path: ['top', 'leaf3'] }],
  ['slurm', 'b2.n1\nblock.node\n', { path: ['b2'] }],
  ['slurm', 'sw1.site.n1\nswitch.node\n', { path: ['sw1.site'] }],
  ['slurm', 'n1\nnode\n', undefined],
  ['slingshot', '02:00:00:00:28:d2\n02:00:00:00:29:12\n', { path: ['group5', 'switch3'] }],
  ['slingshot', '00:40:a6:83:11:02\n02:00:00:0f:ff:ff\n', { path: ['group511', 'switch31'] }],
  ['slingshot', '00:40:a6:83:11:02\n', undefined],
  ['xname', 'x4109c2s5b0n0\nnid001234\n', { path: ['x4109', 'x4109c2'] }],
  ['xname', '\nx3001c0s13b1n0.hsn.example.org\n', { path: ['x3001', 'x3001c0'] }],
  ['xname', '\nx1000c1\n', undefined],
  ['nvlink', `${UUID}, 32766\n${UUID}, 32766\n`, { domain: `${UUID}.32766` }],
  ['nvlink', `${UUID}, 1\n${UUID}, 2\n`, undefined],
  ['nvlink', '00000000-0000-0000-0000-000000000000, 0\n', undefined],
  ['nvlink', '[N/A], [N/A]\n', undefined],
  ['nvlink', 'Field "fabric.clusterUuid" is not a valid field to query.\n', undefined],
  ['lldp', lldp(TWO_PORTS[0]), { path: ['mgmt@aa'] }],
  ['lldp', lldp({ eth0: chassis('', 'cc') }), { path: ['cc'] }],
  ['lldp', lldp(TWO_PORTS, SPEEDS), { path: ['tor3@bb'] }],
  ['lldp', lldp(TWO_PORTS, SPEEDS + verbs('Ethernet', '4: ACTIVE')), { path: ['tor3@bb'] }],
  ['lldp', lldp(TWO_PORTS, SPEEDS + verbs('InfiniBand', '1: DOWN')), { path: ['tor3@bb'] }],
  ['lldp', lldp(TWO_PORTS, SPEEDS + verbs('InfiniBand', '4: ACTIVE')), undefined],
  ['lldp', lldp(TWO_PORTS, '/sys/class/net/hsn0/speed:200000\n'), undefined],
  ['lldp', '{"lldp": {}}', undefined],
  ['lldp', '{"lldp": ', undefined],
])('%s reads %j', (name, output, place) => {
  expect(SOURCES[name].read(output, { host: 'n1' })).toEqual(place);
});

test('a named interface counts even beside InfiniBand', () => {
  const output = lldp(TWO_PORTS, SPEEDS + verbs('InfiniBand', '4: ACTIVE'));
  expect(SOURCES.lldp.read(output, { host: 'n1', device: 'eno1' })).toEqual({ path: ['mgmt@aa'] });
});

describe('the answers of all nodes', () => {
  const address = (host, path) => `${path}.${host}\n${path.replace(/[^.]+/g, 'switch')}.node\n`;
  const nothing = Object.fromEntries(SOURCE_NAMES.map((name) => [name, '']));
  const combine = (nodes, hosts = Object.keys(nodes)) =>
    combineAnswers(
      hosts,
      new Map(Object.entries(nodes).map(([host, own]) => [host, new Map(Object.entries({ ...nothing, ...own }))])),
    );

  test('are a dragonfly where the adapters say so, whatever else is known', () => {
    const testimony = combine({
      a: { slingshot: '02:00:00:00:08:01', slurm: address('a', 'top.l1'), nvlink: `${UUID}, 4` },
      b: { slingshot: '02:00:00:00:10:41', slurm: address('b', 'top.l2') },
    });
    expect(writePaths(testimony.paths)).toBe(`shape: dragonfly\na group1/switch0 domain=${UUID}.4\nb group2/switch1\n`);
    expect(describeTestimony(testimony)).toContain(
      "Slurm's topology addresses place 2 nodes; --source slurm takes those.",
    );
  });

  test('come from a source that knows more nodes, or more than one switch for all', () => {
    const [a, b] = [{ xname: 'x1c0s0b0n0' }, { xname: 'x1c1s0b0n0' }];
    expect(combine({ a: { ...a, slurm: address('a', 'top.l1') }, b }).source).toBe('xname');
    const under = (path) => ({ a: { ...a, slurm: address('a', path) }, b: { ...b, slurm: address('b', path) } });
    expect([combine(under('all')).source, combine(under('top.l1')).source]).toEqual(['xname', 'slurm']);
  });

  test('name the nodes that are left out, and why', () => {
    const testimony = combine({ a: { xname: 'x1c0s0b0n0', nvlink: null }, b: {} }, ['a', 'b', 'c']);
    expect(describeTestimony(testimony)).toEqual([
      "Cray's xnames put 1 node on 1 leaf.",
      'Asking for NVLink domains took too long on a.',
      'Left out, since no switch is known: b.',
      'Left out, since there was no answer: c.',
    ]);
  });

  test('are flat where nobody knows a switch, and keep their NVLink domains', () => {
    expect(writePaths(combine({ a: { nvlink: `${UUID}, 4` }, b: {} }).paths)).toBe(
      `shape: flat\na domain=${UUID}.4\nb\n`,
    );
  });

  test('make a file that reads back as it was written, whatever a node says', () => {
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constant('x'.repeat(5000)));
    const output = fc.oneof(
      text,
      fc.jsonValue().map((value) => lldp(value)),
      fc.tuple(text, text).map(([name, id]) => lldp({ eth0: chassis(name, id) })),
      text.map((path) => address('a', path)),
    );
    fc.assert(
      fc.property(output, (said) => {
        const { paths } = combine({ a: Object.fromEntries(SOURCE_NAMES.map((name) => [name, said])) });
        expect(parsePaths(sourceOf('found', writePaths(paths))).hosts).toEqual(paths.hosts);
      }),
      { numRuns: 300 },
    );
  });
});
