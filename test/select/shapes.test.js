import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionOf } from '../../src/fabric/shape.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { selectNodes } from '../../src/select/select.ts';
import { STRATEGY_NAMES } from '../../src/select/selection.ts';
import { dragonflyOf, hostsWhere, torusOf } from '../helpers/shapes.js';

const numberOf = (host) => Number(host.slice(1));
const dragonfly = dragonflyOf(8, 4, 4, { globalLinks: 1 });

async function groupsFor(count, pattern, more) {
  const job = pattern && { traffic: await loadTraffic([pattern], count), capacity: new Int32Array(count).fill(1) };
  const hosts = await selectNodes({ fabric: dragonfly, available: [...dragonfly.hosts.keys()], count, job, ...more });
  return new Set(hosts.map((host) => numberOf(host) >> 4)).size;
}

test('a job that fits one group of a dragonfly gets one', async () => {
  expect(await groupsFor(16, 'alltoall')).toBe(1);
});

test('a ring takes the fewest groups, and an all-to-all is spread over more cables', async () => {
  expect(await groupsFor(32, 'ring')).toBe(2);
  expect(await groupsFor(32, 'alltoall')).toBe(8);
  expect(await groupsFor(32, 'alltoall', { strategy: 'compact' })).toBe(2);
});

test('on a torus a free box is found, also across the seam', async () => {
  const dims = [6, 6, 4];
  const box = hostsWhere(dims, (x, y, z) => (x === 5 || x < 2) && y > 1 && y < 4 && z < 2);
  const scattered = hostsWhere(dims, (x, y, z) => (x + y + z) % 3 === 0);
  const hosts = await selectNodes({ fabric: await torusOf(dims), available: [...box, ...scattered], count: 12 });
  expect(hosts).toEqual(box);
});

test('on an empty torus a job gets the most even box', async () => {
  const fabric = await torusOf([6, 6, 6]);
  const hosts = await selectNodes({ fabric, available: [...fabric.hosts.keys()], count: 36 });
  const sideOf = (axis) => new Set(hosts.map((host) => positionOf(numberOf(host), [6, 6, 6])[axis])).size;
  expect([0, 1, 2].map(sideOf).sort()).toEqual([3, 3, 4]);
});

test('every strategy takes the right number of free nodes on either shape, and those that were named', async () => {
  const fabrics = [dragonfly, await torusOf([8, 4, 4])];
  const free = fc.uniqueArray(fc.nat(127), { minLength: 1, maxLength: 100, size: 'max' });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...fabrics),
      fc.constantFrom(...STRATEGY_NAMES),
      free,
      fc.nat(),
      fc.nat(9),
      async (fabric, strategy, numbers, pick, named) => {
        const available = numbers.map((number) => `n${number}`);
        const count = 1 + (pick % available.length);
        const required = available.slice(0, Math.min(named, count));
        const hosts = await selectNodes({ fabric, available, count, required, strategy });
        expect(new Set(hosts).size).toBe(count);
        expect(available).toEqual(expect.arrayContaining(hosts));
        expect(hosts).toEqual(expect.arrayContaining(required));
      },
    ),
    { numRuns: 60 },
  );
});
