import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exchangeGraphOf } from '../../src/map/graph.ts';
import { findGridInAnyOrder } from '../../src/map/grid/any-order.ts';
import { findRowMajorGrid } from '../../src/map/grid/row-major.ts';
import { stripOrders } from '../../src/map/grid/tilings.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { product, range } from '../../src/support/arrays.ts';
import { pairsOf } from '../helpers/index.js';
import { renumbered, trafficOf } from '../helpers/problems.js';

test.each([
  '12x20',
  '8x6x10,points=27,periodic',
  '16x16,points=25',
  '6x7x8,weights=9:1:1',
  '5x6x7x8',
  '16x16x16,points=15,periodic',
])('the row-major stencil %s is recognised', async (words) => {
  const traffic = await loadTraffic([`stencil:${words}`]);
  expect(findRowMajorGrid(exchangeGraphOf(traffic)).dims).toEqual(traffic.dims);
});

test.each(['7x9', '5x6x7,periodic', '3x5x8,periodic', '2x3x9', '30,periodic'])(
  'the stencil %s is recognised in any order',
  async (words) => {
    const traffic = await loadTraffic([`stencil:${words}`]);
    const graph = exchangeGraphOf(trafficOf(traffic.ranks, renumbered(traffic)));
    const { dims, rankAt } = findGridInAnyOrder(graph);
    expect(dims.toSorted()).toEqual(traffic.dims.toSorted());
    const pairs = pairsOf({ ranks: graph.size, start: graph.start, targets: graph.neighbours, bytes: graph.sent });
    for (const pair of Object.keys(pairsOf(await loadTraffic([`stencil:${dims.join('x')}`])))) {
      expect(pairs).toHaveProperty([pair.replace(/\d+/g, (position) => rankAt[position])]);
    }
  },
);

test('the light messages of a measured profile do not hide its grid', async () => {
  const traffic = await loadTraffic(['stencil:6x7x5', 'recursive-doubling,bytes=1']);
  expect(findRowMajorGrid(exchangeGraphOf(traffic)).dims).toEqual([6, 7, 5]);
  expect(findGridInAnyOrder(exchangeGraphOf(trafficOf(210, renumbered(traffic)))).dims.toSorted()).toEqual([5, 6, 7]);
});

test('a random graph is no grid, although its size has many factors', () => {
  const flows = fc.sample(fc.noBias(fc.tuple(fc.nat(511), fc.nat(511), fc.constant(1))), 2000);
  const graph = exchangeGraphOf(trafficOf(512, flows));
  expect([findRowMajorGrid(graph), findGridInAnyOrder(graph)]).toEqual([undefined, undefined]);
});

test('strips visit every rank once, on any grid and for any size of node', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 2, max: 9 }), { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 1, max: 40 }),
      async (dims, size) => {
        const graph = exchangeGraphOf(await loadTraffic([`stencil:${dims.join('x')}`]));
        const orders = stripOrders(graph, { dims, rankAt: range(graph.size) }, size, 3);
        expect(orders.length).toBeGreaterThan(0);
        for (const order of orders) expect(order.toSorted()).toEqual(range(product(dims)));
      },
    ),
  );
});
