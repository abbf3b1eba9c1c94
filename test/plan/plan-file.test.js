import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hostsOf, loadFabric, loadPlan, makePlan, savePlan, scorePlacement } from '../../dist/index.js';
import { fileOf, fixture, folderOf, SMALL } from '../helpers/index.js';

const fabric = await loadFabric(SMALL.topology, SMALL.routes);
const patterns = ['stencil:4x4'];
const plan = await makePlan({ fabric, patterns, nodes: 4 });

test('a plan is read back as it was written, and leaves no other file', () => {
  const folder = folderOf();
  savePlan(join(folder, 'plan.json'), plan);
  expect(loadPlan(join(folder, 'plan.json'))).toEqual(plan);
  expect(readdirSync(folder)).toEqual(['plan.json']);
});

test('a stored plan of version 1 opens', () => {
  expect(hostsOf(loadPlan(fixture('plan-v1.json')))).toEqual(['n01', 'n05', 'n01', 'n05']);
});

test("scoring a plan's hosts gives the plan's metrics", async () => {
  expect((await scorePlacement(hostsOf(plan), { fabric, patterns })).metrics).toEqual(plan.metrics);
});

test.each([
  ['cut short', JSON.stringify(plan, undefined, 1).split('\n').slice(0, 5).join('\n'), /:5: the plan is cut short/],
  ['something else', '[]', /not a plan/],
  ['from a later release', { version: 2 }, /version 2/],
  ['of the wrong type', { seed: 'x' }, /seed: .*expected number/],
  ['short of a rank', { ranks: plan.ranks.slice(1) }, /should have 4 ranks, but has 3/],
  ['with a rank elsewhere', { ranks: [...plan.ranks, { host: 'x' }] }, /on x, which is not among the nodes/],
  ['with a command for a host', { nodes: [{ host: '$(id)', ranks: 16 }] }, /nodes\[0\].host: expected a host name/],
])('a plan that is %s is refused', (_, change, message) => {
  const text = typeof change === 'string' ? change : JSON.stringify({ ...plan, ...change });
  expect(() => loadPlan(fileOf('plan.json', text))).toThrow(message);
});
