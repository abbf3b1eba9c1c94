import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADAPTER } from '../src/fabric/fabric.ts';
import { loadFabric } from '../src/fabric/read-fabric.ts';
import { findRoute } from '../src/fabric/route.ts';
import { TableRouter } from '../src/fabric/routing/table-router.ts';
import { summariseFabric } from '../src/fabric/summary.ts';
import { exchangeGraphOf } from '../src/map/graph.ts';
import { loadTraffic } from '../src/pattern/pattern.ts';
import { largest, tally } from '../src/support/arrays.ts';
import { describeWith, pathOf, tracesIn } from './helpers/index.js';

const corpus = (...parts) => join(process.env.SPLACE_CORPUS, ...parts);
const summarise = async (name, topologyName) =>
  summariseFabric(await loadFabric(corpus('public', name), undefined, { topologyName }));

describeWith('corpus')("other people's files", () => {
  test.each([
    ['topology-conf/tree-circe-no-root.conf', 79, 5, 5, 5],
    ['topology-conf/tree-tara.conf', 10, 5, 4, 1],
    ['topology-conf/tree-azure-sharp.conf', 16, 6, 5, 1],
    ['topology-conf/tree-topograph-3level.conf', 96, 19, 12, 1],
    ['topology-conf/tree-slurm-large.conf', 10000, 529, 500, 1],
    ['topology-conf/tree-slurm-disconnected.conf', 40, 7, 5, 3],
    ['topology-conf/tree-rorqual-excerpt.conf', 61, 4, 3, 1],
    ['scontrol-show-topology/tree-spartan-cpu.txt', 87, 5, 4, 1],
    ['scontrol-show-topology/tree-soperator.txt', 4, 6, 3, 1],
    ['topology-yaml/man-page-26.11.yaml', 4, 3, 2, 1],
    ['topology-yaml/topograph-two-trees.yaml', 2, 2, 1, 1],
    ['topology-yaml/topograph-skeleton.yaml', 0, 2, 0, 0],
  ])('%s has %i hosts, %i switches, %i leaves and %i roots', async (name, ...facts) => {
    const { hosts, switches, leaves, hierarchy } = await summarise(name);
    expect([hosts.length, switches.length, leaves, hierarchy.length]).toEqual(facts);
  });

  test.each([
    ['topology-conf/block-topograph.conf', 96, 12, [8, 16, 32]],
    ['topology-conf/block-slurm.conf', 32, 8, [4, 8, 16, 32, 64]],
    ['topology-conf/block-azure-all-commented.conf', 0, 0, [20]],
    ['scontrol-show-topology/block-gb200-180.txt', 180, 10, [18]],
    ['scontrol-show-topology/block-nvl576-aggregated-excerpt.txt', 18, 2, [9, 144]],
  ])('%s has %i hosts and %i blocks of sizes %j', async (name, ...facts) => {
    const { hosts, blocks } = await summarise(name);
    expect([hosts.length, blocks.names.length, blocks.sizes]).toEqual(facts);
  });

  test('each topology of a YAML file can be chosen', async () => {
    const counts = { topo1: 4, topo2: 16, topo3: 0, topo3a: 0, topo4: 16, topo5: 32 };
    for (const [name, count] of Object.entries(counts)) {
      expect((await summarise('topology-yaml/man-page-26.11.yaml', name)).hosts).toHaveLength(count);
    }
    expect((await summarise('topology-yaml/topograph-two-trees.yaml')).hosts).toEqual(['Node304', 'Node305']);
  });

  test('the files that describe no valid fabric are refused', async () => {
    await expect(summarise('topology-yaml/invalid-block-bad-options.yaml')).rejects.toThrow(/block size 12/);
    await expect(summarise('ibnetdiscover/lone-adapter.txt')).rejects.toThrow(/no switch/);
  });

  test.each([
    ['ibnetdiscover/dgx-ndr-2025.txt', 40, 582, 532],
    ['ibnetdiscover/manual-2007.txt', 2, 5, 2],
    ['ib-routes/avakas/ports.txt', 25, 281, 288],
  ])('%s has %i switches, %i adapter ports and %i switch cables', async (name, ...facts) => {
    const { switches, adapterPorts, switchCables } = await summarise(name);
    expect([switches.length, adapterPorts, switchCables]).toEqual(facts);
  });

  test('DGX hosts sit on three or four leaves, and nameless adapters are not hosts', async () => {
    const { hosts, adapters } = await loadFabric(corpus('public/ibnetdiscover/dgx-ndr-2025.txt'));
    const leaves = [...hosts]
      .filter(([name]) => name.includes('-dgx-'))
      .map(([, ports]) => new Set(ports.map((port) => port.switch)).size);
    expect(Object.fromEntries(tally(leaves))).toEqual({ 3: 10, 4: 109 });
    expect(
      adapters.filter(({ host, description }) => host === undefined && !description.startsWith('localhost')),
    ).toHaveLength(40 + 69);
  });

  test('the routes of a real fabric cross one switch or three', async () => {
    const fabric = await loadFabric(corpus('public/ib-routes/avakas/ports.txt'), corpus('public/ib-routes/avakas'));
    const [router, route] = [new TableRouter(fabric, fabric.tables), new Int32Array(25)];
    const crossed = fabric.adapters.flatMap((a) =>
      fabric.adapters.flatMap((b) => (a === b ? [] : router.trace(a.switch, b, route) + 1)),
    );
    expect(Object.fromEntries(tally(crossed))).toEqual({ 1: 4660, 3: 74020 });
    expect(fabric.links.filter(({ from }) => from === ADAPTER)).toHaveLength(281);
  });

  test.each(['small', 'small/minhop', 'small/updn', 'tapered', 'tapered/minhop', 'three-level', 'degraded'])(
    'every trace of %s is reproduced from both dumps',
    async (name) => {
      const topology = corpus('fabric', name.split('/')[0], 'ibnetdiscover.txt');
      const dumps = readdirSync(corpus('fabric', name)).filter((file) => /^(opensm-lfts|dump_fts\.)/.test(file));
      const traces = tracesIn(corpus('fabric', name, 'routes.tsv'));
      expect([dumps.length, traces.length >= 200]).toEqual([2, true]);
      for (const dump of dumps) {
        const fabric = await loadFabric(
          existsSync(topology) ? topology : `${topology}.gz`,
          corpus('fabric', name, dump),
        );
        expect(traces.map(({ src, dst }) => pathOf(findRoute(fabric, src, dst)))).toEqual(
          traces.map(({ path }) => path),
        );
      }
    },
  );

  test.each([
    ['4elt.graph', { size: 15606, edges: 45878, degree: 10, isolated: 0 }],
    ['delaunay_n15.graph', { size: 32768, edges: 98274, degree: 18, isolated: 0 }],
    ['rgg_n_2_15_s0.graph', { size: 32768, edges: 160240, degree: 24, isolated: 2 }],
    ['ani4.mtx,structure', { size: 3081, edges: 8945 }],
    ['msc01050.mtx,structure', { size: 1050, edges: 14053 }],
  ])('the graph %s has %j', async (name, facts) => {
    const { size, start } = exchangeGraphOf(await loadTraffic([corpus('public/graphs', name)]));
    const degrees = start.subarray(1).map((end, vertex) => end - start[vertex]);
    expect({
      size,
      edges: start[size] / 2,
      degree: largest(degrees),
      isolated: tally(degrees).get(0) ?? 0,
    }).toMatchObject(facts);
  });

  test.each([
    ['lammps-melt-64', 64, 591],
    ['lammps-peptide-32', 32, 978],
    ['hpcc-32', 32, 992],
  ])('the profile %s has %i ranks and %i pairs that send bytes', async (name, ...facts) => {
    const { ranks, targets } = await loadTraffic([corpus('patterns', `${name}.tar.gz`)]);
    expect([ranks, targets.length]).toEqual(facts);
  });
});
