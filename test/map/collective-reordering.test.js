import { expect, test } from 'vitest';
import { mappers } from '../../src/map/mappers.ts';
import {
  broadcastOrder,
  gatherOrder,
  recursiveDoublingOrder,
  ringOrder,
} from '../../src/map/methods/collective-reordering.ts';
import { measure } from '../../src/map/metrics.ts';
import { fabricOf } from '../helpers/index.js';
import { problemOf } from '../helpers/problems.js';

function stepsOf(heuristic, ranks) {
  const [order, references] = [[0], []];
  heuristic(ranks, (rank, reference) => {
    order.push(rank);
    references.push(reference);
  });
  return { order: order.join(' '), references: references.join(' ') };
}

test.each([
  ['RDMH', 8, recursiveDoublingOrder, { order: '0 4 2 6 3 7 1 5', references: '0 0 2 2 3 3 1' }],
  ['RDMH', 16, recursiveDoublingOrder, { order: '0 8 4 12 6 14 2 10 3 11 7 15 5 13 1 9' }],
  ['BGMH', 8, gatherOrder, { order: '0 4 2 6 1 5 3 7' }],
  ['BGMH', 6, gatherOrder, { order: '0 4 2 1 5 3' }],
  ['BGMH', 1, gatherOrder, { order: '0' }],
  ['BBMH', 6, broadcastOrder, { order: '0 1 2 3 4 5', references: '0 0 2 0 4' }],
  ['RMH', 5, ringOrder, { order: '0 1 2 3 4', references: '0 1 2 3' }],
])('%s places %i ranks in the derived order', (_, ranks, heuristic, expected) => {
  expect(stepsOf(heuristic, ranks)).toMatchObject(expected);
});

test('RDMH places every rank of each power of two, and refuses other counts', () => {
  for (let ranks = 1; ranks <= 65536; ranks *= 2)
    expect(new Set(stepsOf(recursiveDoublingOrder, ranks).order.split(' ')).size).toBe(ranks);
  expect(() => stepsOf(recursiveDoublingOrder, 6)).toThrow(/power of two/);
});

test.each([
  [4, 4, 192, 48],
  [512, 8, 16_744_448, 2_093_056],
])(
  'on %i nodes of %i, RDMH takes the blocks sent off-node from %i to %i, as cyclic does',
  async (nodes, perNode, before, after) => {
    const problem = await problemOf(
      await fabricOf(`SwitchName=s Nodes=n[1-${nodes}]`),
      perNode,
      'recursive-doubling,bytes=1',
    );
    expect(['block', 'rdmh', 'cyclic'].map((name) => measure(problem, mappers[name](problem)).offNodeBytes)).toEqual([
      before,
      after,
      after,
    ]);
  },
);

test('the nearest free node follows the switches, and the result is not its own inverse', async () => {
  const fabric = await fabricOf('SwitchName=a Nodes=n1,n4\nSwitchName=b Nodes=n[2-3]\nSwitchName=top Switches=a,b');
  expect([...mappers.rmh(await problemOf(fabric, 1, []))]).toEqual([0, 3, 1, 2]);
});
