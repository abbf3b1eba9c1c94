import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makePlan, scorePlacement } from '../../src/plan/make-plan.ts';
import { loadPlan } from '../../src/plan/plan-file.ts';
import { summarisePlan } from '../../src/report/plan-summary.ts';
import { fileOf, fixture, splaceJson } from '../helpers/index.js';
import { machine } from '../helpers/machines.js';
import { degraded, everyPlacement } from '../helpers/problems.js';
import { HOSTS, profileFile, ranksFrom, taperedFabric } from '../helpers/profiles.js';

/** The bound, which must be the same for all placements, and the least busiest link of any. */
async function exhaust(hosts, perNode, workload, keeps = () => true) {
  const placements = everyPlacement(hosts.map(() => perNode)).filter(keeps);
  const plans = await Promise.all(
    placements.map((nodes) =>
      scorePlacement(
        nodes.map((node) => hosts[node]),
        workload,
      ),
    ),
  );
  const bounds = new Set(plans.map(({ metrics }) => metrics.bound.busiestLink));
  expect(bounds.size).toBe(1);
  const [bound] = bounds;
  const optimum = Math.min(...plans.map(({ metrics }) => metrics.planned.busiestLink));
  expect(bound).toBeLessThanOrEqual(optimum);
  return { bound, optimum };
}

test('plan and score give the bound', async () => {
  const pattern = ['--pattern', 'stencil:8x8x8,periodic'];
  const { metrics, ranks } = await splaceJson(['plan', '-w', 'n[1-64]', ...pattern]);
  expect([metrics.bound, metrics.planned.busiestLink]).toEqual([{ busiestLink: 24 * 2 ** 20 }, 24 * 2 ** 20]);
  const hostfile = fileOf('hosts', ranks.map((_, rank) => `n${1 + (rank % 64)}\n`).join(''));
  expect((await splaceJson(['score', '--hostfile', hostfile, ...pattern])).metrics.bound).toEqual(metrics.bound);
});

test('a plan without a bound opens, and claims none', () => {
  const plan = loadPlan(fixture('plan-v1.json'));
  expect(plan.metrics.bound).toBeUndefined();
  expect(summarisePlan(plan).join('\n')).not.toContain('No placement');
});

test('with several adapters the bound holds for all of them together', async () => {
  const hosts = ['n001', 'n002'];
  const workload = { fabric: degraded, patterns: ['alltoall,bytes=1'] };
  const nodeTopology = [{ hardware: machine({ switches: [['A'], ['A']] }) }];
  expect(await exhaust(hosts, 2, workload)).toEqual({ bound: 4, optimum: 4 });
  const { metrics } = await makePlan({ ...workload, hosts, ranks: 8, nodeTopology });
  expect(metrics.planned.busiestLink).toBeLessThan(16);
  expect(metrics.bound.busiestLink).toBeCloseTo(metrics.planned.busiestLink);
});

test("messages through a library's leaders are left out of the bound", async () => {
  const sends = ranksFrom(0, 6).map((rank) => [rank, (rank + 1) % 6, 10]);
  const calls = [['allreduce', 64]];
  const profile = profileFile(6, [{ members: ranksFrom(0, 6), sends, calls }], { library: 'mpich 4.0' });
  expect(await exhaust(HOSTS.slice(0, 2), 3, { fabric: await taperedFabric(), patterns: [profile] })).toEqual({
    bound: 10,
    optimum: 74,
  });
});

test('under NCCL only what leaves an NVLink domain counts', async () => {
  const fabric = await taperedFabric();
  const hosts = HOSTS.slice(0, 3);
  const under = (pattern, domains) => exhaust(hosts, 2, { fabric, domains, patterns: [`${pattern},bytes=90`] });
  expect((await under('parallel:dp=6,weights=1', [hosts])).bound).toBe(0);
  expect((await under('parallel:dp=6,weights=1', [hosts.slice(0, 2), hosts.slice(2)])).bound).toBeCloseTo(60);
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('parallel:dp=3,pp=2', 'parallel:pp=6', 'parallel:tp=2,dp=3', 'parallel:dp=6,ep=3'),
      fc.constantFrom([hosts.slice(1), [hosts[0]]], [[hosts[0]]]),
      async (pattern, domains) => void (await under(pattern, domains)),
    ),
    { numRuns: 6 },
  );
});
