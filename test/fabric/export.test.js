import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { execa } from 'execa';
import { MultiGraph } from 'graphology';
import { parse } from 'graphology-gexf';
import { describe, expect, test } from 'vitest';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { summariseFabric } from '../../src/fabric/summary.ts';
import { exportFabric } from '../../src/fabric/write-fabric.ts';
import { BIN, describeWith, fabricOf, fileOf, fixture, folderOf, read, SMALL, splace } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';
import { cabled, eachToEach } from './cabling.js';

const AWKWARD = ['a "b" \\N \\', '<b>&amp;</b>', 'x=1 #y,z[1-2]', 'true', 'é'.repeat(80), `${'long'.repeat(20)}`];
const awkward = await fabricOf(
  ['leaf01', 'leaf02', 'leaf03', 'leaf04', 'spine01', 'spine02'].reduce(
    (text, name, index) => text.replaceAll(`MF0;${name}:MQM8700/U1`, AWKWARD[index]),
    read(SMALL.topology),
  ),
);
const hierarchyOf = (fabric) => summariseFabric(fabric).hierarchy;

describe.each(['topology.conf', 'topology.yaml'])('%s', (format) => {
  const reread = async (fabric, options) => fabricOf(await exportFabric(fabric, format, options));

  test.each([
    ['a degraded fabric', degraded],
    ['awkward names', awkward],
    ['switches of one name', { ...awkward, switches: awkward.switches.map(({ guid }) => ({ name: 'Quantum', guid })) }],
    ['two fabrics', cabled({ a: 'n[1-2]', b: 'n[3-4]' }, [])],
  ])('keeps the hierarchy of %s', async (_, fabric) => {
    expect(hierarchyOf(await reread(fabric))).toEqual(hierarchyOf(fabric));
  });

  test.each([
    'SwitchName=a Nodes=n[1-2]\nSwitchName=b Nodes=n[2-3]\nSwitchName=mid Switches=a\nSwitchName=top Switches=b,mid',
    'BlockName=b Nodes=n[1-2]\nBlockName=empty\nBlockName=a Nodes=n[3-4]\nBlockSizes=2,4',
  ])("gives back Slurm's own %j", async (text) => {
    const fabric = await fabricOf(text);
    expect(await reread(fabric)).toEqual(fabric);
  });

  test('has a top switch where the cables join leaves directly', async () => {
    const { switches } = await reread(cabled({ a: 'n[1-2]', b: 'n[3-4]' }, eachToEach('a', 'b')));
    expect(switches.map(({ name }) => name)).toEqual(['a', 'b', 'top']);
  });

  test('holds only the hosts asked for, as they are spelt', async () => {
    const irregular = await loadFabric(fixture('fabric/irregular/ibnetdiscover.txt'));
    expect([...(await reread(irregular, { hosts: ['b1', 'a1'] })).hosts.keys()]).toEqual(['a1', 'b1']);
    await expect(reread(irregular, { hosts: ['z9'] })).rejects.toThrow(/does not have z9/);
  });
});

test('GEXF has every cable, and names stay text', async () => {
  const graph = parse(MultiGraph, await exportFabric(awkward, 'gexf'));
  expect([graph.order, graph.size]).toEqual([22, 24]);
  expect(graph.mapNodes((_, { label }) => label)).toEqual(expect.arrayContaining([...AWKWARD, 'n16']));
  expect(parse(MultiGraph, await exportFabric(degraded, 'gexf')).filterEdges((_, { rate }) => rate < 200)).toHaveLength(
    3,
  );
  expect(parseXml(await exportFabric(cabled({ 'a\x1b\uffff': 'n1' }, []), 'gexf')).root.name).toBe('gexf');
});

describeWith('graphviz')('DOT', () => {
  test('is drawn by dot with every cable, and names stay text', async () => {
    const { stdout, stderr } = await execa('dot', ['-Tjson'], { input: await exportFabric(awkward, 'dot') });
    const { objects, edges } = JSON.parse(stdout);
    const drawn = objects.map((node) => node._ldraw_.find(({ op }) => op === 'T').text);
    expect([stderr, edges.length, drawn]).toEqual(['', 24, expect.arrayContaining(AWKWARD)]);
  });
});

test('the format comes from the name of the file, and a failure leaves the old file', async () => {
  const cwd = folderOf({ 'old.conf': 'old' });
  const run = (...flags) => splace(['fabric', 'export', '--topology', SMALL.topology, ...flags], { cwd });
  await run('-o', 'new.yaml');
  expect(read(join(cwd, 'new.yaml'))).toContain('- switch: leaf01');
  expect(await run('-o', 'new.txt')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('--format') });
  expect(await run('-o', 'old.conf', '-w', 'n99')).toMatchObject({ exitCode: 2 });
  expect([readdirSync(cwd).sort(), read(join(cwd, 'old.conf'))]).toEqual([['new.yaml', 'old.conf'], 'old']);
});

describeWith('slurm')('real Slurm', () => {
  test('starts with the exported topology.conf, runs a job across it, and is compared with the cabling', async () => {
    const withHostOnSpine = cabled({ l1: 'n[01-08]', l2: 'n[09-15]', s1: 'n16' }, eachToEach('l[1-2]', 's[1-4]'));
    withHostOnSpine.switches = withHostOnSpine.switches.map(({ guid }, index) => ({ guid, name: AWKWARD[index] }));
    const conf = await exportFabric(withHostOnSpine, 'topology.conf');
    const script = 'srun -N 16 true && scontrol show topology && echo @ && "$0" fabric show --json --topology "$1"';
    const { stdout } = await execa('slurm/cluster', ['run', 'sh', '-c', script, BIN, SMALL.topology], {
      env: { CLUSTER_TOPOLOGY: fileOf('topology.conf', conf) },
    });
    const [shown, json] = stdout.split('@\n');
    expect(summariseFabric(await fabricOf(shown))).toEqual(summariseFabric(await fabricOf(conf)));
    const { origin, disagreements } = JSON.parse(json).slurmTopology;
    expect(origin).toBe('scontrol show topology');
    expect(disagreements).toContainEqual(
      expect.objectContaining({ kind: 'wrong-switch', hosts: 'n[13-15]', cabled: 'leaf04' }),
    );
  });
});
