import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mappers } from '../../src/map/mappers.ts';
import { orderNodes } from '../../src/map/methods/auto.ts';
import { isBetter, measure } from '../../src/map/metrics.ts';
import { fabricOf } from '../helpers/index.js';
import { anyProblem, countsOf, problemOf } from '../helpers/problems.js';

const INTERLEAVED = 'SwitchName=a Nodes=n1,n3\nSwitchName=b Nodes=n2,n4\nSwitchName=top Switches=a,b';

test.each(Object.keys(mappers))('%s fills every slot once, the same way each time', async (name) => {
  await fc.assert(
    fc.asyncProperty(anyProblem, async (problem) => {
      fc.pre(name !== 'rdmh' || Number.isInteger(Math.log2(problem.traffic.ranks)));
      const placement = await mappers[name](problem);
      expect(countsOf(placement, problem.capacity.length)).toEqual(problem.capacity);
      expect(await mappers[name](problem)).toEqual(placement);
    }),
    { numRuns: 40 },
  );
});

test.each([
  ['auto', mappers.auto],
  ['ordering the nodes', orderNodes],
])("%s is never worse than Slurm's blocks", async (_, map) => {
  await fc.assert(
    fc.asyncProperty(anyProblem, async (problem) => {
      fc.pre(problem.traffic.targets.length > 0);
      expect(isBetter(measure(problem, mappers.block(problem)), measure(problem, await map(problem)))).toBe(false);
    }),
  );
});

test('with no traffic, nodes are ordered by switch', async () => {
  expect([...(await mappers.auto(await problemOf(await fabricOf(INTERLEAVED), 2, [])))]).toEqual([
    0, 0, 2, 2, 1, 1, 3, 3,
  ]);
});

test('ordering the nodes keeps ranks in blocks and puts partners on one leaf', async () => {
  const problem = await problemOf(await fabricOf(INTERLEAVED), 2, [
    [0, 7, 5],
    [2, 5, 5],
  ]);
  const placement = await orderNodes(problem);
  expect(placement.filter((node, rank) => node !== placement[rank - 1])).toHaveLength(4);
  expect(measure(problem, placement).busiestSwitchLink).toBe(0);
});

test('cyclic deals ranks to the nodes that still have room', async () => {
  expect([...mappers.cyclic(await problemOf(await fabricOf(INTERLEAVED), [3, 1, 2, 1], []))]).toEqual([
    0, 1, 2, 3, 0, 2, 0,
  ]);
});

test.each(['top-down', 'nodes-first'])('%s keeps each of two separate jobs on one leaf', async (name) => {
  const problem = await problemOf(await fabricOf(INTERLEAVED), 4, 'alltoall:8x2,along=0');
  expect(measure(problem, mappers[name](problem)).busiestSwitchLink).toBe(0);
});
