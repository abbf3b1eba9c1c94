import { describe, expect, test } from 'vitest';
import { loadFabric, loadPlan, makePlan } from '../../dist/index.js';
import { largest, sum } from '../../src/support/arrays.ts';
import { fabricOf, fileOf, fixture, SMALL } from '../helpers/index.js';
import { machine } from '../helpers/machines.js';

const tables = await loadFabric(SMALL.topology, SMALL.routes);
const degraded = await loadFabric(
  fixture('fabric/degraded/ibnetdiscover.txt.gz'),
  fixture('fabric/degraded/opensm-lfts.dump.gz'),
);
const patterns = ['stencil:4x4x4', 'alltoall,bytes=1K'];
const TOTAL = 288 * 2 ** 20 + 64 * 63 * 1024;

describe.each([
  ['forwarding tables', { fabric: tables, nodes: 16 }],
  ['modelled routes', { fabric: await loadFabric(SMALL.topology), nodes: 16 }],
  ['no topology', { nodes: 4 }],
  [
    'several rails',
    { fabric: degraded, hosts: ['n001', 'n002'], nodeTopology: [{ hardware: machine({ cores: 16 }) }] },
  ],
])('with %s', async (_, job) => {
  const plan = await makePlan({ ...job, patterns, views: true });

  test.each(['default', 'planned'])('the %s view adds up to the metrics', (side) => {
    const [{ fabric, traffic }, metrics] = [plan.views[side], plan.metrics[side]];
    expect(largest(fabric.lines.map(({ load }) => load))).toBe(Math.round(metrics.busiestLink));
    for (const { bytes, byHops } of Object.values(traffic)) {
      const offNode = byHops.filter(({ hops }) => hops > 0);
      expect([sum(bytes), sum(byHops.flatMap(({ sent }) => sent))]).toEqual([TOTAL, TOTAL]);
      expect(sum(offNode.flatMap(({ sent }) => sent))).toBe(metrics.offNodeBytes);
      expect(sum(offNode.map(({ hops, sent }) => (hops + 1) * sum(sent)))).toBeCloseTo(metrics.hopBytes, 0);
    }
    for (const { bytes, flows } of fabric.lines) expect(Math.abs(sum(flows.bytes) - bytes)).toBeLessThan(64);
  });

  test('the views survive the plan file', () => {
    expect(loadPlan(fileOf('plan', JSON.stringify(plan)))).toEqual(plan);
  });
});

test('a link names its flows, heaviest first', async () => {
  const fabric = await fabricOf('SwitchName=a Nodes=n[0-1]\nSwitchName=b Nodes=n2\nSwitchName=top Switches=a,b\n');
  const traffic = fileOf('traffic.csv', '0,2,5\n1,2,7\n0,1,100\n');
  const { views, bottleneck } = await makePlan({ fabric, nodes: 3, patterns: [traffic], mapper: 'block', views: true });
  expect(views.planned.fabric.lines.find(({ name }) => name === 'a to top')).toMatchObject({
    bytes: 12,
    flows: { sources: [1, 0], targets: [2, 2], bytes: [7, 5] },
  });
  expect(bottleneck).toEqual({ link: 'n0 to a', joinsSwitches: false });
});

test('a large job is merged, and keeps its busiest link', async () => {
  const job = { fabric: degraded, nodes: degraded.hosts.size, ranksPerNode: 4, patterns: ['ring'], mapper: 'cyclic' };
  const { views, metrics } = await makePlan({ ...job, views: true });
  const { lines } = views.planned.fabric;
  expect(lines.length).toBeLessThanOrEqual(1200);
  expect(largest(lines.map(({ links }) => links))).toBeGreaterThan(1);
  expect(largest(lines.map(({ load }) => load))).toBe(Math.round(metrics.planned.busiestLink));
  expect(views.planned.traffic.rank.labels.length).toBeLessThanOrEqual(64);
});

test('views are made only on request, and must fit the plan', async () => {
  const job = { nodes: 4, patterns };
  expect((await makePlan(job)).views).toBeUndefined();
  const plan = await makePlan({ ...job, views: true });
  plan.views.planned.fabric.lines[0].flows.sources[0] = 4;
  expect(() => loadPlan(fileOf('plan', JSON.stringify(plan)))).toThrow(/views do not fit/);
});
