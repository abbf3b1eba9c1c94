import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LinkCosts } from '../../src/map/anneal/link-costs.ts';
import { Swapper } from '../../src/map/anneal/swapper.ts';
import { exchangeGraphOf } from '../../src/map/graph.ts';
import { mappers } from '../../src/map/mappers.ts';
import { orderNodes } from '../../src/map/methods/auto.ts';
import { linkLoads, measure } from '../../src/map/metrics.ts';
import { isInBlocks } from '../../src/mpi/pmi-mapping.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { largest } from '../../src/support/arrays.ts';
import { fabricOf } from '../helpers/index.js';
import { anyProblem, degraded, problemOf, renumbered } from '../helpers/problems.js';

const oneSwitch = (nodes) => fabricOf(`SwitchName=s Nodes=n[1-${nodes}]`);
const planned = async (problem) => measure(problem, await mappers.auto(problem));
const countsOf = (placement, nodes) =>
  Array.from({ length: nodes }, (_, node) => placement.filter((own) => own === node).length);
const everyFourth = [...degraded.hosts.keys()].filter((_, index) => index % 4 === 0);

test('the loads kept across any swaps equal those counted afresh', () => {
  fc.assert(
    fc.property(
      anyProblem,
      fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean()), { size: 'large', maxLength: 60 }),
      (problem, swaps) => {
        const [graph, placement] = [exchangeGraphOf(problem.traffic), mappers.block(problem)];
        const costs = new LinkCosts(problem.network, linkLoads(problem, placement));
        const swapper = new Swapper(problem.network, costs);
        costs.rescale(3);
        for (const [u, v, accept] of swaps.map(([a, b, accept]) => [a % graph.size, b % graph.size, accept])) {
          if (placement[u] !== placement[v])
            swapper.trySwap(graph, placement, u, v, accept ? Number.POSITIVE_INFINITY : 0);
        }
        const rounding = 1e-9 * (1 + largest(graph.weights));
        for (const [link, bytes] of linkLoads(problem, placement).entries())
          expect(Math.abs(bytes - costs.load[link])).toBeLessThan(rounding);
      },
    ),
  );
});

test.each([
  ['16x16,periodic,weights=3:1', 8, 2 * (2 * 3 + 4)],
  ['12x8x8,periodic', 12, 2 * (4 + 6 + 6)],
  ['8x8x8,periodic,points=27', 8, 8 * 26 - 8 * 7],
])('the stencil %s with %i to a node gets its best tile', async (words, perNode, surface) => {
  const { ranks } = await loadTraffic([`stencil:${words}`]);
  const problem = await problemOf(await oneSwitch(ranks / perNode), perNode, `stencil:${words},bytes=1`);
  expect((await planned({ ...problem, effort: 'low' })).busiestLink).toBe(surface);
});

test('renumbering the ranks of a grid costs nothing', async () => {
  const flows = renumbered(await loadTraffic(['stencil:12x10x6,periodic,bytes=1']));
  expect((await planned({ ...(await problemOf(await oneSwitch(90), 8, flows)), effort: 'low' })).busiestLink).toBe(24);
});

test.each([
  ['where no tile fits', new Array(37).fill(11), '11x37'],
  ['with a last node that is part full', [...new Array(28).fill(14), 8], '20x20'],
  ['with uneven nodes', Array.from({ length: 25 }, (_, node) => [24, 12, 16, 20, 8][node % 5]), '20x20'],
])('a grid is cut into compact pieces %s', async (_, counts, grid) => {
  const problem = await problemOf(await oneSwitch(counts.length), counts, `stencil:${grid},bytes=1`);
  const squareSurface = 4 * Math.sqrt(largest(counts));
  expect((await planned(problem)).busiestLink).toBeLessThanOrEqual(1.25 * squareSurface);
});

test('the host with a slow link gets the quietest ranks', async () => {
  const flows = Array.from({ length: 7 }, (_, rank) => [rank, (rank + 1) % 7, 100]);
  const hosts = ['n001', 'n050', 'n099', 'n100', 'n150', 'n200', 'n300', 'n400'];
  expect((await mappers.auto(await problemOf(degraded, 1, [...flows, [7, 1, 1]], hosts)))[7]).toBe(
    hosts.indexOf('n100'),
  );
});

test('on real routes, auto beats every published method', async () => {
  const problem = await problemOf(degraded, 8, 'stencil:16x8x8,points=15,periodic', everyFourth);
  const { busiestLink } = await planned(problem);
  for (const name of Object.keys(mappers).filter((other) => other !== 'auto')) {
    expect(busiestLink).toBeLessThan(measure(problem, mappers[name](problem)).busiestLink);
  }
});

test('the plan does not depend on the number of threads, but on the seed', async () => {
  const problem = {
    ...(await problemOf(degraded, 4, renumbered(await loadTraffic(['stencil:16x32,points=9'])), everyFourth)),
    effort: 'high',
  };
  const placement = await mappers.auto({ ...problem, threads: 1 });
  expect(await mappers.auto({ ...problem, threads: 3 })).toEqual(placement);
  expect(await mappers.auto({ ...problem, threads: 2, seed: 1 })).not.toEqual(placement);
});

test('the plan does not depend on the unit of the bytes', async () => {
  const plan = async (bytes) =>
    mappers.auto(await problemOf(degraded, 4, `stencil:8x8,points=9,bytes=${bytes}`, everyFourth.slice(0, 16)));
  expect(await plan(2 ** 63)).toEqual(await plan(1));
});

test('separate all-to-all groups keep their rank order within and across nodes', async () => {
  const placement = await mappers.auto(await problemOf(await oneSwitch(4), 4, 'alltoall:8x2,along=0'));
  expect([...placement]).toEqual([0, 2, 0, 2, 0, 2, 0, 2, 1, 3, 1, 3, 1, 3, 1, 3]);
});

test.each([
  ['auto', mappers.auto],
  ['the order of nodes', orderNodes],
])('%s keeps rank 0 on the first node', (name, map) =>
  fc.assert(
    fc.asyncProperty(anyProblem, async (problem) => {
      const placement = await map(problem);
      expect([placement[0], countsOf(placement, problem.capacity.length)]).toEqual([
        0,
        countsOf(mappers.block(problem), problem.capacity.length),
      ]);
      if (name !== 'auto') expect(isInBlocks([...placement])).toBe(true);
    }),
    { numRuns: 40 },
  ),
);
