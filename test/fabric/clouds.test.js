import { describe, expect, test } from 'vitest';
import { renameHosts } from '../../src/fabric/node-names.ts';
import { readFabric } from '../../src/fabric/read-fabric.ts';
import { sourceOf } from '../../src/input/source.ts';
import { createNotices } from '../../src/support/notices.ts';
import { AWS, awsInstance, GOOGLE, googleInstance, IDS } from '../helpers/clouds.js';
import { underSalloc, useCluster } from '../helpers/cluster.js';
import { describeWith, fabricOf, fileOf, splace } from '../helpers/index.js';

/** Several outputs in one file. */
async function readAll(...outputs) {
  const notes = [];
  const text = outputs
    .map((output) => (typeof output === 'string' ? output : JSON.stringify(output, null, 1)))
    .join('\n');
  const fabric = await readFabric(
    { topology: sourceOf('f', text) },
    { notices: createNotices((note) => notes.push(note)) },
  );
  const leafOf = Object.fromEntries(
    [...fabric.hosts].map(([host, [first]]) => [host, fabric.switches[first.switch].name]),
  );
  return { fabric, leafOf, notes, switches: fabric.switches.map(({ name }) => name) };
}

const reservations = (ids) => ({
  Reservations: [
    {
      Instances: ids.map((InstanceId, index) => ({
        InstanceId,
        PrivateDnsName: `ip-10-0-0-${index + 1}.ec2.internal`,
      })),
    },
  ],
});

describe("AWS's output", () => {
  const pages = [
    { Instances: [awsInstance(IDS[0], 'nn-a')], NextToken: 'more' },
    { Instances: [awsInstance(IDS[1], 'nn-b')] },
  ];

  test('may be several pages, and says if the last is missing', async () => {
    expect(await readAll(...pages)).toMatchObject({ leafOf: { [IDS[0]]: 'nn-a', [IDS[1]]: 'nn-b' }, notes: [] });
    expect((await readAll(pages[0])).notes).toEqual([expect.stringContaining('further page')]);
    expect((await readAll(`${AWS.text}NEXTTOKEN\tmore\n`)).notes).toEqual([expect.stringContaining('further page')]);
  });

  test('may be the bare list of a query', async () => {
    expect((await readAll(pages[1].Instances)).leafOf).toEqual({ [IDS[1]]: 'nn-b' });
  });

  test('has an NVLink domain for each capacity block', async () => {
    const blocks = ['cr-01', 'null', 'cr-01'];
    const { fabric } = await readAll({
      Instances: IDS.map((id, index) => awsInstance(id, 'nn-a', { CapacityBlockId: blocks[index] })),
    });
    expect(fabric.domains).toEqual([[IDS[0], IDS[2]]]);
    expect((await readAll(AWS.text.replace(IDS[1], `cr-0f\tgroup\t${IDS[1]}`))).fabric.domains).toEqual([[IDS[1]]]);
  });

  test('leaves out an instance that has no place, and says so', async () => {
    const { leafOf, notes } = await readAll([
      awsInstance(IDS[0], 'nn-a'),
      awsInstance(IDS[1], '', { NetworkNodes: null }),
    ]);
    expect([leafOf, notes]).toEqual([{ [IDS[0]]: 'nn-a' }, [`f gives no place for ${IDS[1]}; leaving those out`]]);
  });

  test('takes host names from describe-instances in the same file', async () => {
    const leafOf = { 'ip-10-0-0-1': 'nn-a', 'ip-10-0-0-2': 'nn-a', 'ip-10-0-0-3': 'nn-b' };
    const names = reservations([...IDS, 'i-0bbbbbbbb']);
    const text = IDS.map(
      (id, index) => `INSTANCES\t0\tx86_64\t${id}\tip-10-0-0-${index + 1}.us-west-2.compute.internal\n`,
    );
    for (const outputs of [
      [AWS.JSON, names],
      [names, AWS.JSON],
      [AWS.text, 'RESERVATIONS\t1', ...text],
    ])
      expect(await readAll(...outputs)).toEqual(expect.objectContaining({ leafOf, notes: [] }));
  });

  test("gets Slurm's names by the nodes' instance ids, domains included", async () => {
    const { fabric } = await readAll([awsInstance(IDS[0], 'nn-a', { CapacityBlockId: 'cr-01' })]);
    const renamed = renameHosts(fabric, [{ node: 'gpu1', host: 'h1', aliases: [IDS[0]] }]);
    expect([[...renamed.hosts.keys()], renamed.domains]).toEqual([['gpu1'], [['gpu1']]]);
  });

  test('without a way to names is refused with one', async () => {
    const { exitCode, stderr } = await splace(['plan', '--topology', fileOf('f', AWS.JSON), '-w', 'gpu[1-2]']);
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/has instance ids, and nothing says which is gpu\[1-2\].*describe-instances/s);
  });
});

describe("Google's output", () => {
  const at = (cluster, block, subblock, host) => ({
    physicalHost: '/x/y/z',
    physicalHostTopology: { cluster, block, subblock, host },
  });

  test('is read by physicalHostTopology where it has one', async () => {
    const { switches } = await readAll([
      googleInstance('n1', at('c', 'b1', 's1', 'h1')),
      googleInstance('n2', at('c', 'b2', 's2', 'h2')),
    ]);
    expect(switches).toEqual(['c', 'b1', 's1', 'b2', 's2']);
  });

  test('has a switch for a machine only where instances share one', async () => {
    expect((await readAll(GOOGLE.JSON)).leafOf).toEqual({ n1: 'a', n2: 'a', n3: 'b' });
    expect((await readAll(GOOGLE.JSON.replace('h2', 'h1'))).leafOf).toEqual({ n1: 'h1', n2: 'h1', n3: 'h3' });
  });

  test('keeps zones apart, and leaves out the login node', async () => {
    const instances = [
      googleInstance('n1', { physicalHost: '/b/s/h' }),
      googleInstance('n2', { physicalHost: '/b/s/h' }, 'eu'),
      googleInstance('login'),
    ];
    expect(await readAll({ kind: 'compute#instanceList', items: instances, nextPageToken: 't' })).toMatchObject({
      leafOf: { n1: 'us-east5-a/b/s', n2: 'eu/b/s' },
      notes: [expect.stringContaining('no place for login'), expect.stringContaining('further page')],
    });
  });

  test('may be a table with empty cells', async () => {
    const table =
      'NAME   CLUSTER  BLOCK  SUBBLOCK  ZONE\nn1     c        b      s1        z\nlogin                            z\nn2     c        b      s2        z\n';
    expect((await readAll(table)).leafOf).toEqual({ n1: 's1', n2: 's2' });
  });

  test.each([
    ['as a spreadsheet saves it', 'Our VMs\n\n;Physical Host;Name\n;/top/a/h1;n1\n;/top/a/h2;n2\n;"/top/b/h3";n3\n'],
    ['below a comment', `# saved in May\n${GOOGLE.JSON}`],
    ['with one zone missing', GOOGLE.YAML.replace(/zone: .*\n( .*\n)?/, '')],
  ])('is the same %s', async (_, text) => {
    expect((await readAll(text)).switches).toEqual(['top', 'a', 'b']);
  });

  test("is not taken for the topology.conf in an instance's start-up script", async () => {
    const text = `${GOOGLE.YAML}metadata:\n  script: |\n    SwitchName=s Nodes=n9\n`;
    expect((await readAll(text)).leafOf).toEqual({ n1: 'a', n2: 'a', n3: 'b' });
  });
});

test.each([
  ["gcloud's usual table", 'NAME  ZONE  MACHINE_TYPE\nn1    z     a3\n', /gives the place of no instance/, /--format/],
  [
    'instances without places',
    JSON.stringify([googleInstance('n1', {})]),
    /gives the place of no instance/,
    /--format/,
  ],
  ["AWS's table", '|   DescribeInstanceTopology   |\n', /tables are for people/, /--output json/],
  ['describe-instances alone', JSON.stringify(reservations(IDS)), /expected a topology/, /describe-instance-topology/],
  ['a cut output', AWS.JSON.split('\n').slice(0, 8).join('\n'), /topology:8: the output is cut short/, /Save it again/],
  ['a name in two places', GOOGLE.CSV.replace('n2', 'n3'), /topology:4: n3 is listed in two places/],
  ['a name that is none', GOOGLE.JSON.replace('n1', 'n 1'), /topology:9: "n 1" is no host name/],
  ['a broken path', GOOGLE.YAML.replace('/a/h2', '//h2'), /topology:\d+: the path "\/top\/\/h2" has a switch without/],
  ['a node before its instance', 'NETWORKNODES\tnn-a\n', /topology:1: expected one network node/],
])('%s is refused', async (_, text, message, hint) => {
  await expect(fabricOf(text)).rejects.toMatchObject({
    message: expect.stringMatching(message),
    hint: hint && expect.stringMatching(hint),
  });
});

describeWith('slurm')("on a cluster whose nodes' addresses are in AWS's output", () => {
  useCluster();

  test("a plan has Slurm's names", async () => {
    const [id] = IDS;
    const names = { InstanceId: id, PrivateDnsName: 'ip-10-9-8-7.ec2.internal' };
    const file = fileOf('aws', JSON.stringify([awsInstance(id, 'nn-a'), names]));
    // The address is changed only in the answer, so that nothing is ever sent to it.
    const scontrol = fileOf(
      'scontrol',
      '#!/bin/sh\n"$REAL" "$@" | sed "/^NodeName=n03 /s/NodeAddr=[^ ]*/NodeAddr=10.9.8.7/"\n',
    );
    const script = `export REAL=$(command -v scontrol); PATH=$(dirname ${scontrol}):$PATH $SPLACE plan --topology ${file} -w n03 --routing=adaptive --json`;
    const { stdout, stderr } = await underSalloc('-w n03', script);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).ranks).toMatchObject([{ host: 'n03' }]);
  });
});
