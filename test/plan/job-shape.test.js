import { expect, test } from 'vitest';
import { dealRanks, resolveShape } from '../../src/plan/job-shape.ts';
import { fabricOf } from '../helpers/index.js';

const slots = (...args) =>
  resolveShape(...args)
    .map(({ host, ranks }) => `${host}:${ranks}`)
    .join(' ');

test.each([
  [{ nodes: 2, ranksPerNode: 3 }, 'node1:3 node2:3'],
  [{ ranks: 20, ranksPerNode: 8 }, 'node1:7 node2:7 node3:6'],
  [{ hosts: ['n10', 'n2', 'n2'] }, 'n2:1 n10:1'],
  [{ hosts: ['b', 'a'], ranksPerNode: [1, 4] }, 'a:4 b:1'],
  [{ hosts: ['a', 'b', 'c'], nodes: 2, ranks: 3 }, 'a:2 b:1'],
  [{ nodes: 4, ranks: 2 }, 'node1:1 node2:1'],
])('%j is %s', (shape, expected) => {
  expect(slots(shape)).toBe(expected);
});

test('the pattern gives the number of ranks, and the fabric gives nodes that are joined', async () => {
  const fabric = await fabricOf('SwitchName=a Nodes=n1\nSwitchName=b Nodes=n[2-4]');
  expect(slots({ ranksPerNode: 3 }, 6, fabric)).toBe('n2:3 n3:3');
  expect(() => slots({ nodes: 4 }, 8, fabric)).toThrow(/joins at most 3/);
});

test.each([
  [{}, /size of the job is not known/],
  [{ ranks: 8 }, /number of nodes/],
  [{ nodes: 2, ranks: 9, ranksPerNode: 4 }, /do not fit/],
  [{ hosts: ['a'], nodes: 2 }, /only 1 are named/],
  [{ hosts: ['a'], ranksPerNode: [1, 2] }, /2 rank counts for 1 nodes/],
  [{ ranks: 4, ranksPerNode: [1, 2] }, /add up to 3/],
])('%j is refused', (shape, message) => {
  expect(() => slots(shape)).toThrow(message);
});

test('ranks are dealt to the nodes that have room, and then to all', () => {
  expect(dealRanks(8, [5, 1, 1, 1])).toEqual([5, 1, 1, 1]);
  expect(dealRanks(7, [2, 1])).toEqual([4, 3]);
});
