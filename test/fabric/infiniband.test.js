import { describe, expect, test } from 'vitest';
import { buildNetwork } from '../../src/fabric/network.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { findRoute } from '../../src/fabric/route.ts';
import { summariseFabric } from '../../src/fabric/summary.ts';
import { fabricOf, fixture, pathOf, read, SMALL, tracesIn } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';

const irregular = (name) => fixture(`fabric/irregular/${name}`);

function expectTraces(fabric, traces, from, to) {
  expect(traces.length).toBeGreaterThan(60);
  expect(traces.map((trace) => pathOf(findRoute(fabric, trace[from], trace[to])))).toEqual(
    traces.map(({ path }) => path),
  );
}

describe('routes equal what ibtracert traced', () => {
  test.each([
    SMALL.routes,
    ...['dump_fts.txt', 'dump_fts-n.txt', 'dump_lfts.txt'].map((name) => fixture(`fabric/small/${name}`)),
  ])('from %s', async (routes) =>
    expectTraces(await loadFabric(SMALL.topology, routes), tracesIn(fixture('fabric/small/routes.tsv')), 'src', 'dst'),
  );

  test('with cut cables and second adapters', () => {
    expectTraces(degraded, tracesIn(fixture('fabric/degraded/routes.tsv')), 'src', 'dst');
  });

  test.each(['opensm-lfts.dump', 'ibroute'])(
    'with LMC 1, two-port adapters and a host on a spine, from %s',
    async (routes) => {
      const fabric = await loadFabric(irregular('ibnetdiscover.txt'), irregular(routes));
      expectTraces(fabric, tracesIn(irregular('routes.tsv')), 'src_lid', 'dst_lid');
    },
  );

  test('from the port list, which knows only base LIDs', async () => {
    const traces = tracesIn(irregular('routes.tsv')).filter((trace) => trace.dst_lid % 2 === 0);
    expectTraces(await loadFabric(irregular('ports.txt'), irregular('ibroute')), traces, 'src_lid', 'dst_lid');
  });
});

test.each(['ibnetdiscover.txt', 'ports.txt'])('%s gives hosts, ports and rates', async (name) => {
  const fabric = await loadFabric(irregular(name));
  expect(summariseFabric(fabric)).toMatchObject({
    hosts: ['a1', 'a2', 'b1.example.org', 'b2', 'io1'],
    adapterPorts: 9,
    adapterPortsWithoutHost: 2,
    hostsWithSeveralPorts: 2,
    switchCables: 6,
    cablesByRate: [
      { rate: 200, cables: 13 },
      { rate: 100, cables: 1 },
      { rate: 50, cables: 1 },
    ],
  });
  expect(findRoute(fabric, 'a1', 'b2').hops.map((hop) => hop.switch)).toEqual(['leafA']);
  expect(findRoute(fabric, 'a1.cluster', 'b2:mlx5_1')).toMatchObject({ routes: 'modelled', paths: 5 });
  expect(findRoute(fabric, 'io1', 'b1').hops.map((hop) => hop.switch)).toEqual(['spine1', 'leafB']);
});

test('a slow host link is weighed against the usual rate', () => {
  expect([...buildNetwork(degraded, ['n099', 'n100']).slowness]).toEqual([1, 200 / 54.56, 1, 200 / 54.56]);
});

describe('a dump is never misread', () => {
  const [topology, routes] = [read(SMALL.topology), read(SMALL.routes)];
  const toN16 = (table, port) => routes.replace(new RegExp(`(\\('MF0;${table}[^]*?0x0014) \\d+`), `$1 ${port}`);

  test('error messages among the records are passed over', async () => {
    const noisy = topology.replace('\n[2]', '\nibwarn: [4711] _do_madrpc: recv failed: Connection timed out\n[2]');
    expect(await fabricOf(noisy)).toEqual(await fabricOf(topology));
  });

  test('a topology cut at any line is refused', async () => {
    const lines = topology.trimEnd().split('\n');
    for (let count = 0; count < lines.length; count++) {
      await expect(fabricOf(lines.slice(0, count).join('\n'))).rejects.toMatchObject({ exitCode: 2, file: 'topology' });
    }
  });

  test('tables cut at any line are refused', async () => {
    const lines = routes.trimEnd().split('\n');
    for (let count = 1; count < lines.length - 1; count++) {
      await expect(fabricOf(topology, lines.slice(0, count).join('\n'))).rejects.toMatchObject({
        exitCode: 2,
        file: 'routes',
      });
    }
  });

  test.each([
    ['a loop', toN16('leaf04', '005'), /into a routing loop/],
    ['a port with no cable', toN16('leaf01', '008'), /port 8, which has no cable/],
    ['the wrong host', toN16('leaf04', '001'), /to another adapter/],
    ['another fabric', read(irregular('opensm-lfts.dump')), /routes:\d+: LID \d+ belongs to port/],
    [
      'an unknown switch',
      routes.replace('guid 0x0c42a10300829860 ', 'guid 0x0000000000000001 '),
      /routes:1: switch 0x0+1 is not in/,
    ],
    ['a damaged entry', routes.replace('0x0003 005', '0x0003 0x5'), /routes:4: expected a port/],
    ['no table', 'hello', /found no forwarding table/],
  ])('tables with %s are refused', async (_, text, message) => {
    await expect(fabricOf(topology, text)).rejects.toThrow(message);
  });

  test('a missing entry matters only to the jobs that need it', async () => {
    const fabric = await fabricOf(topology, toN16('leaf01', 'UNREACHABLE'));
    expect(buildNetwork(fabric, ['n01', 'n15']).leafCount).toBe(2);
    expect(() => buildNetwork(fabric, ['n01', 'n16'])).toThrow('no route from switch leaf01 to n16');
  });

  test("tables do not go with Slurm's files", async () => {
    await expect(fabricOf('SwitchName=a Nodes=n1', routes)).rejects.toThrow(/has no GUIDs/);
  });
});
