import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildNetwork, switchesBetween } from '../../src/fabric/network.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { summariseFabric } from '../../src/fabric/summary.ts';
import { fabricOf, fileOf, folderOf } from '../helpers/index.js';

const TREE = 'SwitchName=a Nodes=n[1-2]\nSwitchName=b Nodes=n3\nSwitchName=top Switches=a,b\n';

/** Switches from the first host to each. */
const distances = (fabric, hosts = [...fabric.hosts.keys()]) => {
  const network = buildNetwork(fabric, hosts);
  return hosts.map((_, node) => switchesBetween(network, 0, node));
};

describe('topology.conf', () => {
  test.each([
    ['as it stands', TREE],
    [
      'in any key case, with comments',
      '# site\nswitchname=a NODES=n[1-2] # rack\nSWITCHNAME = b\tnodes=n3\nSwitchName=top Switches=a,b',
    ],
    [
      'with continuation lines',
      'SwitchName=a \\\n Nodes=n1,\\\nn2\nSwitchName=b Nodes=n3\nSwitchName=top Switches=a,b\n',
    ],
    [
      'as scontrol prints it, below a prompt',
      '$ scontrol show topology\nSwitchName=a Level=0 LinkSpeed=1 Nodes=n[1-2]\nSwitchName=b Level=0 LinkSpeed=1 Nodes=n3\nSwitchName=top Level=1 LinkSpeed=1 Nodes=n[1-3] Switches=a,b\n',
    ],
  ])('a tree is read %s', async (_, text) => {
    const fabric = await fabricOf(text);
    expect(summariseFabric(fabric)).toMatchObject({
      hosts: ['n1', 'n2', 'n3'],
      switches: ['a', 'b', 'top'],
      adapterPorts: 3,
    });
    expect(distances(fabric)).toEqual([0, 1, 3]);
  });

  test('Include is followed, but not in a circle', async () => {
    const folder = folderOf({
      'top.conf': 'Include parts/tree.conf\n',
      'parts/tree.conf': TREE,
      'loop.conf': 'Include loop.conf',
    });
    expect(distances(await loadFabric(join(folder, 'top.conf')))).toEqual([0, 1, 3]);
    await expect(loadFabric(join(folder, 'loop.conf'))).rejects.toThrow(/loop.conf:1: .*includes itself/);
  });

  test('no root is invented for separate fabrics, and a host under two leaves joins none', async () => {
    const fabric = await fabricOf('SwitchName=a Nodes=n[1-2]\nSwitchName=b Nodes=n[2-3]\n');
    expect(summariseFabric(fabric).hierarchy.map(({ hosts }) => hosts)).toEqual(['n[1-2]', 'n3']);
    expect(distances(fabric, ['n2', 'n3'])).toEqual([0, 1]);
    expect(() => buildNetwork(fabric, ['n1', 'n3'])).toThrow('n1 and n3 are on fabrics that no switch joins');
  });

  test('LinkSpeed weighs the links below a switch', async () => {
    const fabric = await fabricOf(
      'SwitchName=a Nodes=n[1-3] LinkSpeed=100\nSwitchName=b Nodes=n4 LinkSpeed=25\nSwitchName=t Switches=a,b',
    );
    expect([...buildNetwork(fabric, ['n1', 'n4']).slowness]).toEqual([1, 4, 1, 4, 1, 1]);
  });

  test('block sizes nest the blocks', async () => {
    const blocks = [1, 2, 3, 4, 5].map((block) => `BlockName=b${block} Nodes=n${block}\n`).join('');
    expect(distances(await fabricOf(`${blocks}BlockSizes=1,4`))).toEqual([0, 3, 3, 3, 4]);
    expect(distances(await fabricOf(blocks))).toEqual([0, 3, 5, 5, 5]);
  });

  test('aggregated blocks add no hosts', async () => {
    const fabric = await fabricOf(
      'BlockName=b1 BlockIndex=0 Nodes=n[1-2] BlockSize=2\nBlockName=b2 BlockIndex=1 Nodes=n[3-4] BlockSize=2\nAggregatedBlock=b[1-2] BlockIndex=2 Nodes=n[1-9] BlockSize=4',
    );
    expect(summariseFabric(fabric)).toMatchObject({ adapterPorts: 4, blocks: { names: ['b1', 'b2'], sizes: [2, 4] } });
  });

  test.each([
    ['SwitchName=c Nodes=n1\nSwitchName=a Switches=b,c\nSwitchName=b Switches=a', /topology:[23]: .*cycle/],
    ['SwitchName=a Switches=a', /topology:1: switch a is below itself/],
    ['SwitchName=a Nodes=n1\nSwitchName=a Nodes=n2', /topology:2: switch a is defined twice/],
    ['SwitchName=a Switches=gone', /topology:1: .*gone, which is not defined/],
    ['SwitchName=a Nodes=n1\nSwitchName=b Nodez=n2', /topology:2: Nodez does not belong/],
    ['SwitchName=a Nodes=n[1-', /topology:1: bad hostlist/],
    ['SwitchName=a Nodes=n1 n2', /topology:1: expected Key=value/],
    ['BlockName=b Nodes=n1\nBlockSizes=4,12', /topology:2: block size 12/],
    ['hello', /topology:1: expected a topology/],
    ['', /expected a topology, found nothing/],
  ])('%j is refused', async (text, message) => {
    await expect(fabricOf(text)).rejects.toThrow(message);
  });
});

describe('topology.yaml', () => {
  const yaml = `
- topology: wheel
  ring:
    rings:
      - { ring: r, nodes: "n[1-5]" }
- topology: main
  cluster_default: true
  tree:
    switches:
      - switch: top
        children: s[1-2]
      - switch: s1
        nodes: n[1-2]
      - switch: s2
        nodes: n3
- topology: box
  torus3d:
    toruses:
      - { name: t, dims: { x: 4, y: 2, z: 1 }, nodes: "n[1-8]" }
- topology: racks
  block:
    block_sizes: [2, 4]
    blocks:
      - { block: b1, nodes: "n[1-2]" }
      - { block: b2, nodes: "n[3-4]" }
- topology: plain
  flat: true
`;
  const load = (topologyName, text = yaml) => loadFabric(fileOf('topology.yaml', text), undefined, { topologyName });

  test.each([
    [undefined, [0, 1, 3]],
    ['wheel', [0, 2, 3, 3, 2]],
    ['box', [0, 2, 3, 2, 2, 3, 4, 3]],
    ['racks', [0, 1, 3, 3]],
    ['plain', []],
  ])('the topology %s has the distances %j', async (name, expected) => {
    const fabric = await load(name);
    expect(fabric.flat ? [] : distances(fabric)).toEqual(expected);
  });

  test('faults are named with their line', async () => {
    await expect(load('other')).rejects.toThrow(/no topology named other/);
    await expect(load(undefined, yaml.replace('nodes: n3', 'nodes: n[3'))).rejects.toThrow(/yaml:14: bad hostlist/);
    await expect(load(undefined, yaml.replace('nodes: n3', 'nodez: n3'))).rejects.toThrow(/yaml:15: .*nodez/);
    await expect(load('racks', yaml.replace('[2, 4]', '[2, 6]'))).rejects.toThrow(/yaml:22: block size 6/);
    await expect(load(undefined, '- topology: a\n  tree: [\n')).rejects.toThrow(/yaml:3: bad YAML/);
  });
});

describe('switches without nodes', () => {
  test.each([
    ['topology.conf', `${TREE.replace('a,b', 'a,b,c')}SwitchName=c\n`],
    ['scontrol', `${TREE.replace('a,b', 'a,b,c')}SwitchName=c Level=0 LinkSpeed=1\n`],
    ['an empty branch', `${TREE.replace('a,b', 'a,b,d')}SwitchName=c Nodes=\nSwitchName=d Level=1 Nodes= Switches=c\n`],
    ['a switch on its own', `SwitchName=c\n${TREE}`],
  ])('leave the routes as they are: %s', async (_, text) => {
    const fabric = await fabricOf(text);
    expect(distances(fabric)).toEqual(distances(await fabricOf(TREE)));
    expect(summariseFabric(fabric).switches).toContain('c');
  });
});

describe('rings and toruses', () => {
  const TORUS = 'TorusName=t Dims=4x2x1 Nodes=n[1-8]\n  TorusName=t PlacementDims=2x2x1(4) Anchors=2\n';

  test.each([
    'RingName=l Nodes=n[1,3,2,4]\nRingName=r Nodes=n[5-8]\nRingName=spare\n',
    'RingName=l Nodes=n[1,3,2,4] RingSize=4\nRingName=r Nodes=n[5-8] RingSize=4\nRingName=spare RingSize=0\n',
  ])('a ring has its nodes in the order listed: %j', async (text) => {
    const fabric = await fabricOf(text);
    expect([fabric.hosts.size, distances(fabric, ['n1', 'n2', 'n3', 'n4']).slice(1)]).toEqual([8, [3, 2, 2]]);
  });

  test("scontrol's torus is filled along x first, with a note that the order is assumed", async () => {
    const notes = [];
    const fabric = await loadFabric(fileOf('t', TORUS), undefined, { notices: { inform: (note) => notes.push(note) } });
    expect(distances(fabric).slice(1)).toEqual([2, 3, 2, 2, 3, 4, 3]);
    expect(notes).toEqual([expect.stringContaining('scontrol show topoconf')]);
  });

  test.each([
    ['RingName=a Nodes=n[1-3] RingSize=4', /:1: ring a lists 3 nodes, but its RingSize is 4/],
    ['RingName=a Nodes=n1\nRingName=a Nodes=n2', /:2: a is defined twice/],
    ['TorusName=t Nodes=n1', /:1: expected Dims .* found none/],
    ['TorusName=t Dims=2x0x1 Nodes=n1', /:1: expected Dims/],
    ['TorusName=t Dims=2x1x1 Nodes=n[1-3]', /:1: t has 3 nodes for 2x1x1 positions/],
    ['TorusName=t Dims=9999x9999x9999 Nodes=n1', /:1: .*hosts/],
  ])('%j is refused', async (text, message) => {
    await expect(fabricOf(text)).rejects.toThrow(message);
  });
});
