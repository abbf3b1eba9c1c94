import { expect, test } from 'vitest';
import { mappers } from '../../src/map/mappers.ts';
import { cartesianOrder, chooseBox } from '../../src/map/methods/nodecart.ts';
import { measure } from '../../src/map/metrics.ts';
import { product, sum } from '../../src/support/arrays.ts';
import { createNotices } from '../../src/support/notices.ts';
import { fabricOf } from '../helpers/index.js';
import { problemOf } from '../helpers/problems.js';

test.each([
  ['128x128', 'block', [1, 2, 1.875]],
  ['128x128', 'nodecart', [2, 4, 3]],
  ['32x32x16', 'block', [1, 2, 1.875]],
  ['32x32x16', 'nodecart', [3, 4, 3.5]],
  ['16x8x8', 'block', [2, 3, 2.75]],
  ['16x8x8', 'nodecart', [3, 4, 3.5]],
])(
  "Gropp's Table 3: on %s, %s gives a least, most and mean of %j partners on the node",
  async (grid, name, expected) => {
    const problem = await problemOf(
      await fabricOf(`SwitchName=s Nodes=n[1-${product(grid.split('x')) / 16}]`),
      16,
      `stencil:${grid}`,
    );
    const { start, targets } = problem.traffic;
    const placement = mappers[name](problem);
    const partners = placement.map(
      (node, rank) =>
        targets.subarray(start[rank], start[rank + 1]).filter((other) => placement[other] === node).length,
    );
    expect([Math.min(...partners), Math.max(...partners), sum(partners) / partners.length]).toEqual(expected);
  },
);

test.each([
  [[32, 32, 16], 16, [4, 2, 2]],
  [[9, 8, 8], 36, [9, 2, 2]],
  [[12, 8, 6], 36, [3, 4, 3]],
])('on %j a node of %i gets the box %j', (dims, size, box) => {
  expect(chooseBox(dims, size)).toEqual(box);
});

test('the slots of a 4x4 grid with 4 to a node get the derived ranks', () => {
  expect([...cartesianOrder([4, 4], [4])]).toEqual([0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]);
});

test("each socket gets a box within its node's", () => {
  expect([...cartesianOrder([4, 4], [16], 4)]).toEqual([...cartesianOrder([4, 4], [4])]);
  expect([...cartesianOrder([4, 8], [8], 2).subarray(0, 8)]).toEqual([0, 1, 8, 9, 2, 3, 10, 11]);
});

test('each switch gets a box of nodes', async () => {
  const leaves = [0, 1, 2, 3].map((leaf) => `SwitchName=l${leaf} Nodes=n[0-3]${leaf}\n`).join('');
  const problem = await problemOf(await fabricOf(`${leaves}SwitchName=top Switches=l[0-3]`), 4, 'stencil:8x8,bytes=1');
  expect(measure(problem, mappers.nodecart(problem)).busiestSwitchLink).toBe(8);
});

test('uneven nodes keep their blocks, with a line that says so', async () => {
  const lines = [];
  const problem = await problemOf(await fabricOf('SwitchName=s Nodes=n[1-2]'), [10, 6], 'stencil:4x4');
  expect(mappers.nodecart({ ...problem, notices: createNotices((line) => lines.push(line)) })).toEqual(
    mappers.block(problem),
  );
  expect(lines).toEqual([expect.stringContaining('equally many ranks')]);
});
