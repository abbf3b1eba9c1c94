import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildNetwork } from '../../src/fabric/network.ts';
import { boundOf } from '../../src/map/bound/bound.ts';
import { gainsAlong, mostInside } from '../../src/map/bound/isoperimetry.ts';
import { stencilIn } from '../../src/map/bound/stencil.ts';
import { boundBySurfaces } from '../../src/map/bound/surfaces.ts';
import { cutOf, exchangeGraphOf } from '../../src/map/graph.ts';
import { mappers } from '../../src/map/mappers.ts';
import { measure } from '../../src/map/metrics.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { product, range, sum } from '../../src/support/arrays.ts';
import { fabricOf } from '../helpers/index.js';
import { anyProblem, degraded, everyPlacement, problemOf, renumbered, trafficOf } from '../helpers/problems.js';
import { dragonflyOf, torusOf } from '../helpers/shapes.js';

const RUNS = 60;
const oneSwitch = (nodes) => fabricOf(`SwitchName=s Nodes=n[1-${nodes}]`);
const optimumOf = (problem) =>
  everyPlacement(problem.capacity).reduce(
    (least, next) => Math.min(least, measure(problem, next).busiestLink),
    Infinity,
  );

async function onOneSwitch(pattern, perNode) {
  const { ranks } = await loadTraffic([pattern]);
  return problemOf(await oneSwitch(ranks / perNode), perNode, `${pattern},bytes=1`);
}

test.each([
  ['stencil:8x8x8,periodic', 8, 24],
  ['stencil:12x8x8,periodic', 12, 2 * (4 + 6 + 6)],
  ['stencil:16x16x16,periodic', 64, 6 * 16],
  ['stencil:16x16,periodic,weights=3:1', 8, 2 * (2 * 3 + 4)],
  ['stencil:16x4,periodic', 16, 8],
  ['stencil:128x128,periodic', 1024, 128],
  ['stencil:4x4x4x4,periodic', 16, 64],
  ['stencil:8x8x8,periodic,points=27', 8, 8 * 26 - 8 * 7],
  ['stencil:18x18,periodic,radius=2', 9, 2 * 6 * 3],
  ['stencil:4x4x4', 8, 12],
  ['stencil:64x64', 8, 12],
  ['alltoall:16x4,along=0', 4, 4 * 12],
  ['alltoall:8x8,along=0+1', 16, 16 * 6],
])('the bound for %s with %i to a node is the surface of its best tile', async (pattern, perNode, surface) => {
  expect(boundOf(await onOneSwitch(pattern, perNode))).toBe(surface);
});

test('a renumbered grid has the same bound', async () => {
  const flows = renumbered(await loadTraffic(['stencil:12x10x6,periodic,bytes=1']));
  expect(boundOf(await problemOf(await oneSwitch(90), 8, flows))).toBe(24);
});

test('the largest of uneven nodes sets the bound', async () => {
  const problem = await problemOf(await oneSwitch(13), [16, ...new Array(12).fill(4)], 'stencil:8x8,periodic,bytes=1');
  expect(boundOf(problem)).toBe(16);
});

test('a slow link carries at least a corner of an open grid', async () => {
  const hosts = [...degraded.hosts.keys()].slice(80, 116);
  const problem = await problemOf(degraded, 4, 'stencil:12x12,bytes=1', hosts);
  const slowness = problem.network.slowness[hosts.indexOf('n100')];
  expect(slowness).toBeGreaterThan(3);
  expect(boundOf(problem)).toBe(4 * slowness);
});

test('the root of a gather receives all that its own node does not send', async () => {
  const flows = Array.from({ length: 15 }, (_, rank) => [rank + 1, 0, rank + 1]);
  expect(boundOf(await problemOf(await oneSwitch(4), 4, flows))).toBe((12 * 13) / 2);
});

test('an irregular graph of few neighbours has a bound too', async () => {
  const flows = [...range(64)].flatMap((rank) => [rank + 1, 5 * rank + 7].map((other) => [rank, other % 64, 8]));
  expect(boundOf(await problemOf(await oneSwitch(4), 16, flows))).toBeGreaterThanOrEqual(16);
});

describe('between switches', () => {
  const leaves = (count) =>
    Array.from({ length: count }, (_, leaf) => `SwitchName=l${leaf} Nodes=n[${4 * leaf}-${4 * leaf + 3}]\n`).join('');

  test("a leaf's one uplink carries the surface of all its ranks", async () => {
    const fabric = await fabricOf(`${leaves(4)}SwitchName=top Switches=l[0-3]`);
    expect(boundOf(await problemOf(fabric, 4, 'stencil:8x8,periodic,bytes=1'))).toBeCloseTo(16);
  });

  test("so does a cluster's", async () => {
    const pods = [0, 1, 2, 3].map((pod) => `SwitchName=p${pod} Switches=l[${4 * pod}-${4 * pod + 3}]\n`).join('');
    const fabric = await fabricOf(`${leaves(16)}${pods}SwitchName=top Switches=p[0-3]`);
    expect(boundOf(await problemOf(fabric, 4, 'stencil:16x16,periodic,bytes=1'))).toBeCloseTo(32);
  });

  test('an all-to-all over all ranks has its bound', async () => {
    const problem = await problemOf(
      await fabricOf(`${leaves(2)}SwitchName=top Switches=l[0-1]`),
      2,
      'alltoall,bytes=1',
    );
    expect(boundOf(problem)).toBeCloseTo(64);
  });
});

describe('no placement of a tiny job is below the bound', async () => {
  const tree = await fabricOf(
    'SwitchName=a Nodes=n[0-2]\nSwitchName=b Nodes=n3\nSwitchName=c Nodes=n[4-5]\nSwitchName=ab Switches=a,b\nSwitchName=top Switches=ab,c',
  );
  const nearSlowHost = ['n001', 'n002', 'n098', 'n099', 'n100', 'n101', 'n300'];
  const fabrics = [
    ['tables', degraded, nearSlowHost],
    ['shortest paths', { ...degraded, tables: undefined }, nearSlowHost],
    ['a thin tree', tree],
    ['a torus', await torusOf([3, 2, 1])],
    ['a dragonfly', dragonflyOf(3, 2, 2, { globalLinks: 1 })],
  ];
  const stencils = await Promise.all(
    ['8', '8,periodic,radius=2', '2x4', '2x4,periodic,weights=5:1', '4x2,points=9', '2x2x2,points=27'].map((words) =>
      loadTraffic([`stencil:${words}`]),
    ),
  );
  const bytes = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constantFrom(0.1, 1000, 2 ** 63));
  const flows = fc.array(fc.tuple(fc.nat(7), fc.nat(7), bytes), { maxLength: 60, size: 'max' });
  const traffic = fc.oneof(
    fc.constantFrom(...stencils),
    flows.map((list) => trafficOf(8, list)),
    flows.map((list) => trafficOf(8, [...list, ...list.map(([a, b, size]) => [b, a, size])])),
  );
  const capacity = fc.constantFrom([4, 4], [2, 2, 2, 2], [3, 3, 2], [1, 5, 2], [3, 1, 1, 3], [7, 1]);

  test.each(fabrics)('on %s', (_, fabric, all = [...fabric.hosts.keys()]) => {
    let exact = 0;
    const hosts = fc.shuffledSubarray(all, { minLength: 4 });
    fc.assert(
      fc.property(traffic, capacity, hosts, fc.constantFrom(0, 0, 3), (sent, counts, names, everyPair) => {
        const problem = {
          traffic: { ...sent, everyPair },
          capacity: Int32Array.from(counts),
          network: buildNetwork(fabric, names.slice(0, counts.length)),
        };
        const optimum = optimumOf(problem);
        expect(boundOf(problem)).toBeLessThanOrEqual(optimum);
        if (boundOf(problem) > 0.999 * optimum) exact++;
      }),
      { numRuns: RUNS },
    );
    expect(exact).toBeGreaterThan(RUNS / 20);
  });
});

test('no mapper gets below the bound', () =>
  fc.assert(
    fc.asyncProperty(anyProblem, async (problem) => {
      for (const name of ['auto', 'block', 'cyclic', 'ptram'])
        expect(measure(problem, await mappers[name](problem)).busiestLink).toBeGreaterThanOrEqual(boundOf(problem));
    }),
    { numRuns: 40 },
  ));

/** The least cut of a set of each size, by trying all sets. */
function leastCuts(graph) {
  const least = new Array(graph.size + 1).fill(Infinity);
  for (let set = 0; set < 2 ** graph.size; set++) {
    const side = Uint8Array.from({ length: graph.size }, (_, rank) => (set >> rank) & 1);
    least[sum(side)] = Math.min(least[sum(side)], cutOf(graph, side));
  }
  return least;
}

test.each([
  [[4, 4], ',periodic'],
  [[3, 5], ',periodic,weights=4:1'],
  [[5, 3], ',weights=1:3'],
  [[15], ',periodic,radius=3'],
  [[7, 2], ',radius=2'],
  [[5, 3], ',periodic,points=9'],
  [[4, 4], ',points=9'],
  [[2, 2, 4], ',periodic,points=15'],
])('no set of ranks in the stencil %j%s has a smaller surface than is proven', async (dims, more) => {
  const graph = exchangeGraphOf(await loadTraffic([`stencil:${dims.join('x')}${more},bytes=1`]));
  const stencil = stencilIn(graph, { dims, rankAt: range(product(dims)) });
  const proven = (size) =>
    boundBySurfaces(stencil, { sizes: Int32Array.of(size), widths: Float64Array.of(1), fixed: Float64Array.of(0) });
  for (const [size, cut] of leastCuts(graph).entries()) if (size > 0) expect(proven(size)).toBeLessThanOrEqual(cut);
  expect(proven(1)).toBeGreaterThan(0);
});

test('the bound for large sets is never below the exact one for small sets, and meets it on a cube', () => {
  const axes = [16, 16, 16].map((length) => ({ length, periodic: true, weights: [1] }));
  const [layered, byEntropy] = [mostInside(axes, 216), mostInside(axes, 4096)];
  for (let size = 1; size <= 216; size++) expect(byEntropy(size)).toBeGreaterThan(layered(size) - 1e-6);
  expect(byEntropy(216)).toBeCloseTo(3 * 36 * sum(gainsAlong(axes[0], 6)));
});
