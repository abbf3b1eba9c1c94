import { describe, expect, test } from 'vitest';
import { checkHealth } from '../../src/fabric/health/health.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { exportFabric } from '../../src/fabric/write-fabric.ts';
import { fabricOf, fileOf, fixture, read, SMALL, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';
import { cabled, eachToEach } from './cabling.js';

const bench = (name) =>
  loadFabric(`bench/fabrics/${name}/ibnetdiscover.txt.gz`, `bench/fabrics/${name}/opensm-lfts.dump.gz`);
const small = await loadFabric(SMALL.topology, SMALL.routes);
const threeLevel = await bench('three-level');
const CONF = read('slurm/one-machine/topology.conf');
const LEAVES = { l1: 'a[1-4]', l2: 'b[1-4]', l3: 'c[1-4]', l4: 'd[1-4]' };
const valuesOf = (findings) => findings.map((finding) => Object.values(finding).join(' '));

test.each([
  ['small', small, [2, undefined]],
  ['tapered', await bench('tapered'), [4, undefined]],
  ['three-level', threeLevel, [2, 2, undefined]],
])('the healthy fabric %s has its oversubscription and no findings', async (_, fabric, ratios) => {
  const health = checkHealth(fabric, await fabricOf(await exportFabric(fabric, 'topology.conf')));
  expect(health.levels.map(({ oversubscription }) => oversubscription?.worst)).toEqual(ratios);
  expect(health).toMatchObject({
    slowCables: [],
    missingCables: [],
    unevenUplinks: [],
    slurmTopology: { disagreements: [] },
  });
});

test('every fault of the degraded fabric is found', () => {
  const { levels, slowCables, missingCables, unevenUplinks } = checkHealth(degraded);
  expect(levels[0].oversubscription).toEqual({ usual: 4, worst: 6.4, worstSwitch: 'leaf09' });
  expect(valuesOf(slowCables)).toEqual([
    'leaf04 4 n100 mlx5_0 54.56 200',
    'leaf07 33 spine01 50 200',
    'leaf11 38 spine03 100 200',
  ]);
  expect(valuesOf(missingCables)).toEqual([
    'leaf02 spine01 1 2',
    'leaf05 spine02 0 2',
    'leaf09 spine01 1 2',
    'leaf09 spine03 1 2',
    'leaf09 spine04 1 2',
    'leaf13 spine04 1 2',
  ]);
  expect(unevenUplinks.find((finding) => finding.switch === 'leaf09').uplinks[0].destinations).toBe(162);
});

test.each([
  [
    'an older leaf',
    cabled(LEAVES, [...eachToEach('l[1-3]', 's[1-2]'), ...eachToEach('l4', 's[1-2]', 100)], { l4: 100 }),
    [4, 2],
  ],
  ['a leaf whose hosts are off', cabled(LEAVES, eachToEach('l[1-5]', 's[1-2]')), [5, 2]],
  ['storage on a spine', cabled({ ...LEAVES, s1: 'io1' }, eachToEach('l[1-4]', 's[1-2]')), [4, 2]],
  ['a half-size leaf', cabled({ ...LEAVES, l5: 'e[1-2]' }, [...eachToEach('l[1-4]', 's[1-2]'), ['l5', 's1']]), [5, 2]],
  ['a mesh without spines', cabled(LEAVES, eachToEach('l[1-2]', 'l[3-4]')), [4]],
])('%s is no fault', (_, fabric, switches) => {
  const health = checkHealth(fabric);
  expect(health).toMatchObject({ slowCables: [], missingCables: [], unevenUplinks: null });
  expect(health.levels.map((level) => level.switches)).toEqual(switches);
});

test('missing cables are found when most leaves lack one', () => {
  const cables = eachToEach('l[1-4]', 's[1-4]').filter(([leaf, spine]) => leaf === 'l4' || leaf[1] !== spine[1]);
  expect(valuesOf(checkHealth(cabled(LEAVES, cables)).missingCables)).toEqual(['l1 s1 0 1', 'l2 s2 0 1', 'l3 s3 0 1']);
});

describe("Slurm's topology", () => {
  const compare = async (text, fabric = small) =>
    valuesOf(checkHealth(fabric, await fabricOf(text)).slurmTopology.disagreements);

  test.each([
    ['other switch names', CONF.replace(/leaf|spine/g, 'my$&'), []],
    ['blocks', 'BlockName=b Nodes=n[01-16]', []],
    ['an absent host on each side', CONF.replace('n[13-16]', 'n[13-15,17]'), ['not-cabled n17', 'not-declared n16']],
    ['a moved host', CONF.replace('01-04', '01-05').replace('05-08', '06-08'), ['wrong-switch n05 leaf01 leaf02']],
    [
      'a split leaf',
      `${CONF.replace('13-16', '13-14').replaceAll('f[01-04]', 'f[01-05]')}SwitchName=leaf05 Nodes=n[15-16]`,
      ['split-switch leaf04,leaf05 leaf04'],
    ],
    [
      'a leaf under no spine',
      CONF.replaceAll('f[01-04]', 'f[01-03]'),
      ['wrong-distance leaf04 leaf01,leaf02,leaf03  3'],
    ],
  ])('with %s', async (_, text, expected) => {
    expect(await compare(text)).toEqual(expected);
  });

  test('with a link whose cables are gone', async () => {
    expect(await compare(await exportFabric(await bench('tapered'), 'topology.conf'), degraded)).toEqual([
      'no-cable leaf05 spine02',
    ]);
  });
});

test('fabric show prints the findings as text and as JSON', async () => {
  const flags = ['--topology', fixture('fabric/degraded/ibnetdiscover.txt.gz')];
  const { stdout } = await splace(['fabric', 'show', ...flags, '--slurm-topology', fileOf('conf', CONF)]);
  expect(stdout).toMatch(/^0 \(leaves\) +16 +518 +121 +4:1 +6.4:1 on leaf09$/m);
  expect(stdout).toContain('leaf07 port 33 to spine01: 50 Gb/s instead of 200');
  expect(stdout).toContain('leaf05 to spine02: has 0 of 2');
  expect(stdout).toContain('Unevenly loaded uplinks: not checked without --routes');
  expect(stdout).toContain('n[01-16]: listed, but not found on the fabric');
  expect(await splaceJson(['fabric', 'show', ...SMALL_FLAGS])).toMatchObject({
    unevenUplinks: [],
    slurmTopology: null,
  });
});
