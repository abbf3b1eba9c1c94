import { execaSync } from 'execa';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { cartesianOrder } from '../../src/map/methods/nodecart.ts';
import { coordinatesOf, divisorsOf, stridesOf } from '../../src/pattern/grid.ts';
import { product, range, sum } from '../../src/support/arrays.ts';
import { compile, describeWith } from '../helpers/index.js';
import { SANITIZERS } from '../helpers/mpi.js';

const [BETTER, NO_BETTER, UNEVEN] = [0, 1, 2];
const build = (name, ...sources) =>
  compile(
    'cc',
    name,
    ...SANITIZERS,
    '-Iplugins/mpi',
    `test/programs/runtime/${name}.c`,
    ...['base/table', 'base/memory', ...sources].map((source) => `plugins/mpi/${source}.c`),
  );

describeWith('compiler')("the runtime's tiler", () => {
  let program;
  beforeAll(() => {
    program = build('tiles', 'reorder/tiling');
  });

  /** `locate` gives a process its socket, node and leaf. */
  function tile(dims, locate, periodic = 0) {
    const locations = Array.from(range(product(dims)), locate);
    const input = [dims.length, ...dims.flatMap((length) => [length, periodic]), ...locations.flat()].join(' ');
    const [outcome, ...ranks] = execaSync(program, { input }).stdout.split(' ').map(Number);
    const shapes = (level) => {
      const cells = ranks.filter(
        (_, process) => locations[process].slice(level).join() === locations[0].slice(level).join(),
      );
      return dims.map((_, axis) => new Set(cells.map((rank) => coordinatesOf(rank, dims)[axis])).size).join('x');
    };
    return { outcome, ranks, locations, socket: shapes(0), node: shapes(1), leaf: shapes(2) };
  }
  const blocks = (size) => (process) => [0, Math.floor(process / size), 0];

  test("sends a 4x4 grid's ranks where Gropp's rule does", () => {
    expect(tile([4, 4], blocks(4)).ranks).toEqual([0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]);
  });

  test.each([
    [[128, 128], '4x4', 3],
    [[32, 32, 16], '4x2x2', 3.5],
    [[16, 8, 8], '4x2x2', 3.5],
  ])('gives %j the box %s and %d partners on the node, from blocks and from a cyclic start', (dims, box, partners) => {
    const size = product(dims);
    for (const locate of [blocks(16), (process) => [0, process % (size / 16), 0]]) {
      const { outcome, ranks, locations, node } = tile(dims, locate);
      const nodeAt = new Map(ranks.map((rank, process) => [rank, locations[process][1]]));
      const onNode = ranks.flatMap((rank) =>
        stridesOf(dims).map(
          (stride, axis) =>
            +(coordinatesOf(rank, dims)[axis] + 1 < dims[axis] && nodeAt.get(rank + stride) === nodeAt.get(rank)),
        ),
      );
      expect([outcome, node, (2 * sum(onNode)) / size]).toEqual([BETTER, box, partners]);
    }
  });

  test('cuts 9x8x8 into 9x2x2 for 36 ranks a node, and 12x8x6 into 3x4x3', () => {
    expect([tile([9, 8, 8], blocks(36)).node, tile([12, 8, 6], blocks(36)).node]).toEqual(['9x2x2', '3x4x3']);
  });

  test('nests sockets in nodes and nodes in leaves, wherever they come in the order', () => {
    const found = tile([8, 8], (process) => [process % 2, Math.floor(process / 8), Math.floor(process / 8) % 2]);
    expect(found).toMatchObject({ outcome: BETTER, socket: '2x2', node: '4x2', leaf: '8x4' });
  });

  test('still tiles the nodes where the leaves are uneven, and nothing where the nodes are', () => {
    expect(tile([4, 4], (process) => [0, process >> 2, +(process >= 12)])).toMatchObject({
      outcome: BETTER,
      node: '2x2',
    });
    expect(tile([4, 4], blocks(5)).outcome).toBe(UNEVEN);
  });

  test('counts the edges around a periodic grid', () => {
    expect([0, 1].map((periodic) => tile([4, 4], blocks(4), periodic).outcome)).toEqual([BETTER, NO_BETTER]);
  });

  test("agrees with the planner's nodecart", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 2, max: 6 }), { minLength: 1, maxLength: 3 }), fc.nat(), (dims, pick) => {
        const sizes = divisorsOf(product(dims));
        const size = sizes[pick % sizes.length];
        expect(tile(dims, blocks(size)).ranks).toEqual([...cartesianOrder(dims, [size])]);
      }),
      { numRuns: 40 },
    );
  });
});

describeWith('compiler')("the runtime's hash table", () => {
  test('behaves like an array', () => {
    expect(execaSync(build('table'), { reject: false }).exitCode).toBe(0);
  });
});
