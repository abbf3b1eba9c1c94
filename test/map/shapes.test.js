import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { auto, orderNodes } from '../../src/map/methods/auto.ts';
import { block } from '../../src/map/methods/in-order.ts';
import { isBetter, measure } from '../../src/map/metrics.ts';
import { coordinatesOf } from '../../src/pattern/grid.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { product } from '../../src/support/arrays.ts';
import { fabricOf } from '../helpers/index.js';
import { countsOf, problemOf, renumbered } from '../helpers/problems.js';
import { dragonflyOf, hostsWhere, torusOf } from '../helpers/shapes.js';

const MIB = 2 ** 20;
const planned = async (problem) => measure(problem, await auto(problem));

function expectNoWorse(metrics, limits) {
  for (const [name, limit] of Object.entries(limits))
    expect(metrics[name], name).toBeLessThanOrEqual(limit * (1 + 1e-9));
}

/** Axis `a` of the grid lies along axis `sideOf[a]` of the box, whose nodes are counted along x first. */
function plainTiles(grid, box, sideOf) {
  return Int32Array.from({ length: product(grid) }, (_, rank) => {
    const position = [];
    for (const [axis, value] of coordinatesOf(rank, grid).entries())
      position[sideOf[axis]] = Math.floor((value * box[sideOf[axis]]) / grid[axis]);
    return position[0] + box[0] * (position[1] + box[1] * position[2]);
  });
}

describe('on a torus', () => {
  test.each([
    [[6, 4, 10], [12, 8, 20], [0, 1, 2], ',periodic'],
    [[6, 4, 10], [10, 6, 4], [2, 0, 1], ',periodic'],
    [[6, 4, 5], [8, 10, 12], [1, 2, 0], ''],
    [[3, 5, 2], [12, 5, 6], [0, 1, 2], ',periodic,weights=3:1:2'],
    [[4, 4, 4], [8, 8, 8], [0, 1, 2], ',periodic,points=27'],
    [[2, 4, 8], [8, 8, 8], [0, 1, 2], ',periodic'],
  ])('%j with a stencil of %j is no worse than plain tiles on any metric', async (dims, grid, sideOf, more) => {
    const problem = await problemOf(
      await torusOf(dims),
      product(grid) / product(dims),
      `stencil:${grid.join('x')}${more}`,
    );
    expectNoWorse(await planned(problem), measure(problem, plainTiles(grid, dims, sideOf)));
  });

  test("tiles that are too thin to keep up with Slurm's order do not hold the search back", async () => {
    const problem = await problemOf(await torusOf([3, 5, 2]), 6, 'stencil:15x4x3,points=19');
    const [tiles, blocks] = [plainTiles([15, 4, 3], [3, 5, 2], [1, 2, 0]), block(problem)].map(
      (placement) => measure(problem, placement).busiestLink,
    );
    expect(blocks).toBeLessThan(tiles);
    expect((await planned(problem)).busiestLink).toBeLessThan(blocks);
  });

  test('a stencil is no worse than plain tiles in a box of a larger torus', async () => {
    const hosts = hostsWhere([8, 6, 6], (x, y, z) => x >= 3 && x < 7 && y < 3 && z >= 4);
    const problem = await problemOf(await torusOf([8, 6, 6]), 8, 'stencil:6x4x8', hosts);
    expectNoWorse(await planned(problem), measure(problem, plainTiles([6, 4, 8], [4, 3, 2], [1, 2, 0])));
  });

  test('a periodic stencil is turned so that rank 0 costs nothing in the middle of a box', async () => {
    const hosts = hostsWhere([8, 4, 3], (x) => x < 2 || x > 5);
    const problem = await problemOf(await torusOf([8, 4, 3]), 8, 'stencil:8x8x6,periodic', hosts);
    const placement = await auto(problem);
    expect(placement[0]).toBe(0);
    // Each node has six faces of 4 MiB, and one in twelve of them is three hops from its neighbour.
    expectNoWorse(measure(problem, placement), { busiestLink: 24 * MIB, hopBytes: 48 * 24 * (3 + 2 / 12) * MIB });
  });

  test('a renumbered stencil has each neighbour one hop away', async () => {
    const flows = renumbered(await loadTraffic(['stencil:5x3x6']));
    const metrics = await planned(await problemOf(await torusOf([6, 5, 3]), 1, flows));
    expect([metrics.busiestSwitchLink, metrics.hopBytes]).toEqual([MIB, 3 * metrics.offNodeBytes]);
  });

  test('a flat grid is folded so that each neighbour is one hop away', async () => {
    const metrics = await planned(await problemOf(await torusOf([6, 4, 4]), 1, 'stencil:24x4'));
    expect(metrics.hopBytes).toBe(3 * metrics.offNodeBytes);
  });

  test('a ring of blocks goes from neighbour to neighbour, whatever the nodes are called', async () => {
    const ring = await fabricOf('RingName=r Nodes=n[1,5,3,8,2,7,4,6]\n');
    const problem = await problemOf(ring, 2, 'ring');
    const metrics = measure(problem, await orderNodes(problem));
    expect(metrics.hopBytes).toBe(3 * metrics.offNodeBytes);
  });

  test('half of the nodes, scattered, still take far fewer hops than blocks', async () => {
    const hosts = fc.sample(
      fc.noBias(
        fc.subarray(
          hostsWhere([6, 6, 4], () => true),
          { minLength: 64, maxLength: 64 },
        ),
      ),
      1,
    )[0];
    const problem = await problemOf(await torusOf([6, 6, 4]), 8, 'stencil:8x8x8,periodic', hosts);
    const blocks = measure(problem, block(problem));
    expectNoWorse(await planned(problem), { busiestLink: 24 * MIB, hopBytes: 0.6 * blocks.hopBytes });
  });
});

describe('on a dragonfly', () => {
  test('the few cables between two groups are not left with whole faces of a stencil', async () => {
    const problem = await problemOf(dragonflyOf(8, 9, 3, { globalLinks: 1 }), 1, 'stencil:6x6x6,periodic');
    const cubes = Int32Array.from({ length: 216 }, (_, rank) => {
      const position = coordinatesOf(rank, [6, 6, 6]);
      const group = position.reduce((index, value) => 2 * index + Math.floor(value / 3), 0);
      return position.reduce((index, value) => 3 * index + (value % 3), group);
    });
    // With a cube in each group, two faces of nine messages meet on one cable, less the detours.
    const { busiestLink } = measure(problem, cubes);
    expect(busiestLink / MIB).toBeCloseTo((18 * 4) / 7);
    expect((await planned(problem)).busiestLink).toBeLessThan(busiestLink);
  });
});

test('on either shape, any nodes with any numbers of ranks are filled exactly, and no worse than by blocks', async () => {
  const fabrics = [await torusOf([4, 3, 2]), await torusOf([24, 1, 1]), dragonflyOf(4, 3, 2)];
  const nodes = fc.uniqueArray(fc.nat(23), { minLength: 1, maxLength: 24, size: 'max' });
  const grid = fc.array(fc.integer({ min: 3, max: 5 }), { minLength: 3, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...fabrics),
      nodes,
      grid,
      fc.boolean(),
      async (fabric, picked, dims, isPeriodic) => {
        const hosts = picked.toSorted((a, b) => a - b).map((index) => `n${index}`);
        const perNode = hosts.map((_, node) => Math.ceil((product(dims) - node) / hosts.length));
        const pattern = `stencil:${dims.join('x')}${isPeriodic ? ',periodic' : ''}`;
        const problem = { ...(await problemOf(fabric, perNode, pattern, hosts)), effort: 'low' };
        const placement = await auto(problem);
        expect([placement[0], ...countsOf(placement, hosts.length)]).toEqual([0, ...perNode]);
        expect(isBetter(measure(problem, block(problem)), measure(problem, placement))).toBe(false);
      },
    ),
    { numRuns: 40 },
  );
});
