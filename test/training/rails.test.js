import { expect, test } from 'vitest';
import { FabricBuilder } from '../../src/fabric/fabric.ts';
import { byTask } from '../../src/pattern/by-task.ts';
import { openPattern } from '../../src/pattern/pattern.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { fileOf } from '../helpers/index.js';

/** Four nodes on two rails. Each rail has a leaf for each pod, and one spine joins all leaves. */
function railFabric(pods) {
  const builder = new FabricBuilder();
  const add = (name) => ({ switch: builder.addSwitch({ name, guid: name }) });
  const spine = add('spine');
  for (const rail of [0, 1]) {
    for (const hosts of pods) {
      const leaf = add(`rail${rail}-${hosts[0]}`);
      builder.connectSwitches(leaf, spine);
      for (const host of hosts) builder.connectAdapter({ description: `${host} mlx5_${rail}`, host, lmc: 0 }, leaf);
    }
  }
  return builder.build('rails');
}
const ONE_POD = railFabric([['n1', 'n2', 'n3', 'n4']]);
const RING = 'parallel:dp=8,weights=1,bytes=100';
const plan = async (text, fabric, more) =>
  makePlan({ fabric, nodes: 4, patterns: [await byTask(openPattern(text), 2).parse()], ...more });

test('a ring is spread over the rails, whether a task has one worker or two', async () => {
  const metrics = { busiestLink: 50, busiestSwitchLink: 0, hopBytes: 800, offNodeBytes: 400 };
  expect((await plan(RING, ONE_POD)).metrics.planned).toEqual(metrics);
  expect((await plan(RING, ONE_POD, { patterns: [RING], keepBlocks: true })).metrics.planned).toEqual(metrics);
});

test("a message leaves on its target's rail, so it never meets the spine", async () => {
  const { metrics, ranks } = await plan(fileOf('sends.csv', 'source,target,bytes\n0,7,100\n0,6,60\n'), ONE_POD);
  expect(metrics.planned).toMatchObject({ busiestLink: 100, busiestSwitchLink: 0 });
  expect(ranks.map(Object.keys)).toEqual(new Array(4).fill(['host']));
});

test('the predicted gain on crossed pods is that of all rails', async () => {
  const crossed = railFabric([
    ['n1', 'n3'],
    ['n2', 'n4'],
  ]);
  expect((await plan(RING, crossed, { views: true })).predicted).toEqual({ default: 100, planned: 50 });
});

test('an MPI program still sends by its first adapter', async () => {
  const { metrics } = await makePlan({ fabric: ONE_POD, nodes: 4, patterns: [RING], mpi: 'mpich' });
  expect(metrics.planned.busiestLink).toBe(100);
});
