import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutOf, exchangeGraphOf } from '../../src/map/graph.ts';
import { partition } from '../../src/map/partition/partition.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { sum } from '../../src/support/arrays.ts';
import { countsOf, trafficOf } from '../helpers/problems.js';

test('parts have exactly the sizes asked for, on any graph', () => {
  const sizes = fc.array(fc.integer({ min: 0, max: 150 }), { minLength: 1, maxLength: 9 });
  const flows = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom(1, 1, 900, 2 ** 63)), {
    maxLength: 1500,
    size: 'max',
  });
  fc.assert(
    fc.property(sizes, flows, fc.nat(), (counts, list, seed) => {
      const ranks = sum(counts);
      fc.pre(ranks > 0);
      const graph = exchangeGraphOf(
        trafficOf(
          ranks,
          list.map(([a, b, bytes]) => [a % ranks, b % ranks, bytes]),
        ),
      );
      expect([...countsOf(partition(graph, Int32Array.from(counts), { seed }), counts.length)]).toEqual(counts);
    }),
  );
});

test('a star keeps exact sizes, although it hardly shrinks', () => {
  const graph = exchangeGraphOf(
    trafficOf(
      3000,
      Array.from({ length: 3000 }, (_, rank) => [0, rank, 1]),
    ),
  );
  expect([...countsOf(partition(graph, Int32Array.of(1000, 1999, 1), { seed: 0 }), 3)]).toEqual([1000, 1999, 1]);
});

test('separate cliques of unequal size are found', () => {
  const cliqueOf = (rank) => [0, 1, 1, 2, 2, 2][rank % 6];
  const flows = Array.from({ length: 60 ** 2 }, (_, pair) => [pair % 60, Math.floor(pair / 60), 1]);
  const graph = exchangeGraphOf(
    trafficOf(
      60,
      flows.filter(([a, b]) => cliqueOf(a) === cliqueOf(b)),
    ),
  );
  expect(cutOf(graph, partition(graph, Int32Array.of(20, 10, 30), { seed: 0 }))).toBe(0);
});

test('a grid is cut within a fifth of its best tiling', async () => {
  const graph = exchangeGraphOf(await loadTraffic(['stencil:64x64,bytes=0.5']));
  expect(cutOf(graph, partition(graph, new Int32Array(16).fill(256), { seed: 0 }))).toBeLessThan(1.2 * 6 * 64);
});
