import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadsOf } from '../../src/bind/assignment.ts';
import { assignGreedily } from '../../src/bind/greedy.ts';
import { Wiring } from '../../src/bind/wiring.ts';
import { cubeMesh } from '../helpers/hwloc-xml.js';
import { planOn } from '../helpers/layouts.js';
import { machine } from '../helpers/machines.js';
import { trafficOf } from '../helpers/problems.js';

test('Algorithm 5.1 takes the derived fixture from a busiest link of 20 to 10', () => {
  const wiring = new Wiring({});
  const paths = [0, 1, 2, 3].map((place) =>
    [`switch ${place >> 1}`, `place ${place}`].map((id) => ({ id, bandwidth: 1 })),
  );
  const routes = paths.flatMap((from) => paths.map((to) => wiring.alongTree(from, to)));
  const bytes = Float64Array.from({ length: 16 }, (_, pair) => (((pair >> 2) ^ (pair & 3)) === 2 ? 10 : 0));
  const problem = { size: 4, slowness: wiring.slowness, kinds: [0, 0, 0, 0], layers: [{ bytes, routes }] };
  expect(loadsOf(problem, [0, 1, 2, 3]).busiest()).toBe(20);
  expect([...assignGreedily(problem)]).toEqual([0, 2, 1, 3]);
  expect(loadsOf(problem, assignGreedily(problem)).busiest()).toBe(10);
});

/** Prices an assignment of GPUs apart from the binder's own bookkeeping. */
function pricer(hardware, flows) {
  const wiring = new Wiring(hardware);
  const routes = hardware.gpus.map((from) => hardware.gpus.map((to) => wiring.betweenGpus(from, to)));
  return (gpuOf) => {
    const load = wiring.slowness.map(() => 0);
    for (const [a, b, bytes] of flows)
      for (const link of routes[gpuOf[a]][gpuOf[b]]) load[link] += bytes * wiring.slowness[link];
    return Math.max(...load);
  };
}

function* permutations(items) {
  if (items.length === 0) yield [];
  for (const item of items)
    for (const rest of permutations(items.filter((other) => other !== item))) yield [item, ...rest];
}

const randomFlows = (ranks) =>
  fc.noBias(
    fc.array(fc.tuple(fc.nat(ranks - 1), fc.nat(ranks - 1), fc.integer({ min: 1, max: 1000 })), {
      minLength: ranks,
      maxLength: 5 * ranks,
      size: 'max',
    }),
  );

async function gpusBy(binder, hardware, flows) {
  const ranks = hardware.gpus.length;
  const gpuPatterns = [{ text: 'random', generate: () => trafficOf(ranks, flows) }];
  return (await planOn(hardware, ranks, { gpuPatterns, binding: { binder } })).ranks.map(({ gpus }) => gpus[0]);
}

test.each([
  ['four on PCIe', { switches: [['GG'], ['GG']] }],
  [
    'seven on an uneven tree',
    {
      switches: [
        ['GGG', 'G'],
        ['G', 'GG'],
      ],
    },
  ],
  [
    'eight on a cube mesh of NVLinks',
    {
      switches: [
        ['GG', 'GG'],
        ['GG', 'GG'],
      ],
      links: cubeMesh,
    },
  ],
  [
    'eight on a ring of XGMI links',
    { switches: [['GGGG'], ['GGGG']], vendor: 'amd', links: (a, b) => ([1, 7].includes(Math.abs(a - b)) ? 50 : 0) },
  ],
])('with %s, the default equals an exhaustive search', async (_, details) => {
  const hardware = machine(details);
  const orders = [...permutations([...hardware.gpus.keys()])];
  await fc.assert(
    fc.asyncProperty(randomFlows(hardware.gpus.length), async (flows) => {
      const busiest = pricer(hardware, flows);
      expect(busiest(await gpusBy('auto', hardware, flows))).toBeCloseTo(
        orders.reduce((least, order) => Math.min(least, busiest(order)), Infinity),
        6,
      );
    }),
    { numRuns: 12 },
  );
});

test('with sixteen, the default is never worse than Algorithm 5.1 or rank order', async () => {
  const hardware = machine({ switches: new Array(2).fill(['GG', 'GG', 'GG', 'GG']) });
  await fc.assert(
    fc.asyncProperty(randomFlows(16), async (flows) => {
      const [auto, ...others] = await Promise.all(
        ['auto', 'magc', 'rank-order'].map((binder) => gpusBy(binder, hardware, flows)),
      );
      const busiest = pricer(hardware, flows);
      expect(busiest(auto)).toBeLessThanOrEqual(Math.min(...others.map(busiest)) + 1e-9);
    }),
    { numRuns: 12 },
  );
});

test('with sixteen, two groups whose ranks alternate each get a socket', async () => {
  const hardware = machine({ switches: new Array(2).fill(['GGGG', 'GGGG']) });
  const { ranks } = await planOn(hardware, 16, {
    patterns: ['alltoall:4x4,along=0'],
    gpuPatterns: ['stencil:8x2,periodic,weights=2:1'],
  });
  expect(new Set(ranks.filter((_, rank) => rank % 2 === 0).map(({ gpus }) => gpus[0] >> 3)).size).toBe(1);
});
