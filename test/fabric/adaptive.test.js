import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { folderOf, read, SMALL, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';
import { PATIENTLY, serve } from './service.js';

// These follow what NVIDIA's tools print. No adaptive switch was at hand.
const logOf = (...engines) =>
  engines
    .map(
      (name) =>
        `Jun 21 13:03:06 837934 [BE3E] 0x02 -> osm_ucast_mgr_process: ${name} tables configured on all switches\n`,
    )
    .join('');
const farOf = (state) =>
  `Switch 0x0002c90300000001\nLFT Definition:\nLID  Static Port  Lid State  Group\n------\n0x0001  3  ${state}  1\n`;
const besideTables = (files) => folderOf({ 'opensm-lfts.dump': read(SMALL.routes), ...files });
const JOB = ['plan', '-N', '16', '--pattern', 'ring'];

test.each([
  ['an adaptive engine', { 'opensm.conf': '# routing_engine ftree\nrouting_engine ar_updn,updn\n' }, true],
  ['the dragonfly+ engine', { 'opensm.conf': 'routing_engine dfp2\n' }, true],
  ['an adaptive engine that is only the fallback', { 'opensm.conf': 'routing_engine ftree,ar_updn\n' }, false],
  ['a commented engine', { 'opensm.conf': '#routing_engine ar_updn\nrouting_engine (null)\n' }, false],
  [
    'an engine that is off for all service levels',
    { 'opensm.conf': 'routing_engine ar_updn\nar_sl_mask 0x0000\n' },
    false,
  ],
  ['a log that ends in an adaptive engine', { 'opensm.log': logOf('ftree', 'ar_ftree') }, true],
  [
    'a log that fell back',
    { 'opensm.conf': 'routing_engine ar_ftree\n', 'opensm.log': logOf('ar_ftree', 'minhop') },
    false,
  ],
  ['an older log', { 'opensm.log': logOf('ftree'), 'opensm.log.1': logOf('ar_ftree') }, false],
  ["ibdiagnet's count", { 'ibdiagnet2.log': 'Adaptive Routing is enabled on 6 switches\n' }, true],
  ["ibdiagnet's count of none", { 'ibdiagnet2.log': 'Adaptive Routing is enabled on 0 switches\n' }, false],
  ['free routes', { 'ibdiagnet2.far': farOf('Free') }, true],
  ['a choice of ports', { 'ibdiagnet2.ar': 'dump_ar: Switch 0x01\n0x0001 : 5, 6\n' }, true],
  ['no choice of ports', { 'ibdiagnet2.ar': 'dump_ar: Switch 0x01\n0x0001 : 5\n' }, false],
  ['only static routes', { 'ibdiagnet2.far': farOf('Static') }, false],
])('%s beside the tables', async (_, files, isAdaptive) => {
  const { adaptive = false, tables } = await loadFabric(SMALL.topology, besideTables(files));
  expect([adaptive, tables === undefined]).toEqual([isAdaptive, isAdaptive]);
});

describe('the setting', () => {
  const adaptiveFlags = () => [
    '--topology',
    SMALL.topology,
    '--routes',
    besideTables({ 'opensm.log': logOf('ar_updn') }),
  ];

  test('adaptive sets the tables aside without a warning, also where a plan by the tables is cached', async () => {
    expect((await splaceJson([...JOB, ...SMALL_FLAGS])).routes).toBe('tables');
    for (const flags of [SMALL_FLAGS, SMALL_FLAGS.slice(0, 2)]) {
      const plan = await splaceJson([...JOB, ...flags, '--strict'], { env: { SPLACE_ROUTING: 'adaptive' } });
      expect(plan).toMatchObject({ routes: 'modelled', notes: [] });
    }
    expect((await splaceJson([...JOB, ...SMALL_FLAGS, '--routing=adaptive'])).routes).toBe('modelled');
  });

  test('auto says what it saw, and static overrules it', async () => {
    expect(await splaceJson([...JOB, ...adaptiveFlags(), '--strict'])).toMatchObject({
      routes: 'modelled',
      notes: [expect.stringMatching(/opensm.log shows routing by ar_updn, so /)],
    });
    expect(await splaceJson([...JOB, ...adaptiveFlags(), '--routing=static'])).toMatchObject({
      routes: 'tables',
      notes: [],
    });
  });

  test("the site's does not reach a topology that the user names", async () => {
    const site = join(folderOf({ site: `topology: ${SMALL.topology}\nrouting: adaptive\n` }), 'site');
    expect((await splaceJson([...JOB, ...SMALL_FLAGS], { env: { SPLACE_SITE_CONFIG: site } })).routes).toBe('tables');
  });

  test('goes into a snapshot', async () => {
    const snapshot = join(folderOf(), 'f.snapshot');
    await splace(['fabric', 'export', ...SMALL_FLAGS, '--routing=adaptive', '-o', snapshot]);
    expect(await splaceJson([...JOB, '--topology', snapshot])).toMatchObject({ routes: 'modelled', notes: [] });
  });

  test('is served, before and after the files change', async () => {
    const topology = join(folderOf({ f: read(SMALL.topology) }), 'f');
    const { address, ask } = await serve({ topology, routes: SMALL.routes, more: ['--routing=adaptive'] });
    expect(await splaceJson([...JOB, '--topology', address])).toMatchObject({ routes: 'modelled', notes: [] });
    writeFileSync(topology, read(SMALL.topology).replaceAll('n16', 'n17'));
    await expect.poll(async () => (await ask('/v1/status')).generation, PATIENTLY).toBe(2);
    expect((await ask('/v1/route?from=n01&to=n17')).routes).toBe('modelled');
  });

  test('leaves doctor without a gap in topology or routes', async () => {
    const { findings } = await splaceJson(['doctor', '--no-job', '--mpicc=absent', ...adaptiveFlags()]);
    const ofFabric = findings.filter(({ topic }) => topic === 'topology' || topic === 'routes');
    expect(ofFabric.filter(({ status }) => status !== 'ok')).toEqual([]);
    expect(ofFabric).toContainEqual({
      topic: 'routes',
      status: 'ok',
      found: expect.stringContaining('route adaptively, so no'),
    });
  });
});
