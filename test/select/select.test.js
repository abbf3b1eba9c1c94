import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findRoute } from '../../src/fabric/route.ts';
import { compressHostlist, expandHostlist } from '../../src/input/hostlist.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { fewestLeaves, selectNodes } from '../../src/select/select.ts';
import { STRATEGY_NAMES } from '../../src/select/selection.ts';
import { parseConstraint } from '../../src/slurm/constraint.ts';
import { createNotices } from '../../src/support/notices.ts';
import { fabricOf, read, SMALL, SMALL_FLAGS, splace } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';

const small = await fabricOf(read(SMALL.topology), read(SMALL.routes));
const select = async (fabric, available, count, more) =>
  compressHostlist(await selectNodes({ fabric, available: expandHostlist(available), count, ...more }));
const jobOf = async (pattern, nodes, perNode) => ({
  traffic: await loadTraffic([pattern], nodes * perNode),
  capacity: new Int32Array(nodes).fill(perNode),
});

test.each([
  ['n[01-16]', 4, [], 'n[01-04]'],
  ['n[01-04,06-08,11-12]', 2, [], 'n[11-12]'],
  ['n[01-04,06-08,11-12]', 6, [], 'n[01-04,11-12]'],
  ['n[01-16]', 3, ['n11'], 'n[09-11]'],
])('compact takes from %s the %i nodes that fit best, beside %j', async (available, count, required, expected) => {
  expect(await select(small, available, count, { strategy: 'compact', required })).toBe(expected);
});

test('conflict-free puts no two hosts behind one link, and tops up evenly or refuses', async () => {
  const downlink = (host) => JSON.stringify(findRoute(small, host < 'n05' ? 'n16' : 'n01', host).hops.at(-2));
  const links = async (count, notices) =>
    expandHostlist(await select(small, 'n[01-16]', count, { strategy: 'conflict-free', notices })).map(downlink);
  expect(new Set(await links(6)).size).toBe(6);
  const lines = [];
  expect(
    new Set(
      await links(
        10,
        createNotices((line) => lines.push(line)),
      ),
    ).size,
  ).toBe(8);
  expect(lines).toEqual([expect.stringContaining('2 of them share one')]);
  await expect(
    links(
      10,
      createNotices(() => {}, true),
    ),
  ).rejects.toThrow(/not 10 free nodes on different links/);
});

test('a leaf of 5 hosts on 4 uplinks offers 4 conflict-free hosts', async () => {
  const fabric = await fabricOf(
    `SwitchName=a Nodes=a[1-5]\nSwitchName=b Nodes=b[1-5]\n${[1, 2, 3, 4].map((spine) => `SwitchName=s${spine} Switches=a,b\n`).join('')}`,
  );
  expect(await select(fabric, 'a[1-5],b[1-5]', 8, { strategy: 'conflict-free' })).toBe('a[1-4],b[1-4]');
});

test('auto avoids a slow link', async () => {
  expect(await select(degraded, 'n[097-104]', 4, { strategy: 'compact' })).toBe('n[097-100]');
  expect(await select(degraded, 'n[097-104]', 4, { job: await jobOf('stencil:3d', 4, 8) })).toBe('n[097-099,101]');
});

test('auto avoids the links that running jobs load', async () => {
  const job = await jobOf('stencil:3d', 4, 8);
  const running = [expandHostlist('n[03-04,07-08]')];
  const free = 'n[01-02,05-06,09-10,13-14]';
  expect(await select(small, free, 4, { job })).toBe('n[01-02,05-06]');
  expect(await select(small, free, 4, { job, running })).toBe('n[09-10,13-14]');
});

test('auto spreads a job whose uplinks would be its bottleneck, and otherwise spares free leaves', async () => {
  const leavesOf = async (pattern) =>
    new Set(
      expandHostlist(await select(small, 'n[01-16]', 8, { job: await jobOf(pattern, 8, 2) })).map(
        (host) => (host.slice(1) - 1) >> 2,
      ),
    ).size;
  expect([await leavesOf('alltoall'), await leavesOf('ring')]).toEqual([4, 2]);
});

test('under topology/block a job gets whole blocks or nothing', async () => {
  const fabric = await fabricOf(
    `${[0, 1, 2, 3].map((block) => `BlockName=b${block} Nodes=n${block}[1-4]\n`).join('')}BlockSizes=4,8`,
  );
  expect(await select(fabric, 'n[01-03,11-14,21-24,31-34]', 8)).toBe('n[21-24,31-34]');
  // b1 and b3 are whole, but no block of 8 holds both.
  await expect(select(fabric, 'n[01-03,11-14,21-22,31-34]', 8)).rejects.toThrow(/no blocks .* have 8 free nodes/);
  await expect(select(fabric, 'n[01-03,11-13]', 4)).rejects.toThrow(/no blocks .* have 4 free nodes/);
});

test.each(STRATEGY_NAMES)(
  '%s never spans disjoint fabrics, and takes exactly the free nodes wanted',
  async (strategy) => {
    const halls = await fabricOf(
      'SwitchName=a Nodes=a[1-3]\nSwitchName=b Nodes=b[1-2]\nSwitchName=c Nodes=c[1-2]\nSwitchName=t Switches=b,c',
    );
    expect(await select(halls, 'a[1-3],b[1-2],c[1-2]', 4, { strategy })).toBe('b[1-2],c[1-2]');
    await expect(select(halls, 'a[1-3],b[1-2],c[1-2]', 5, { strategy })).rejects.toThrow(/on one fabric/);
    await fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray([...degraded.hosts.keys()].slice(60, 200), { minLength: 3 }),
        fc.nat(),
        fc.nat(3),
        async (available, size, named) => {
          const [count, required] = [3 + (size % (available.length - 2)), available.slice(0, named)];
          const hosts = await selectNodes({
            fabric: degraded,
            available,
            count,
            required,
            strategy,
            job: await jobOf('ring', count, 1),
          });
          expect([
            new Set(hosts).size,
            hosts.filter((host) => !available.includes(host)),
            required.filter((host) => !hosts.includes(host)),
          ]).toEqual([count, [], []]);
        },
      ),
      { numRuns: 25 },
    );
  },
);

test('the fewest leaves are counted on an empty machine', () => {
  expect([4, 5, 16, 17].map((count) => fewestLeaves(small, count))).toEqual([1, 2, 4, undefined]);
});

test('constraints are read from left to right, and counts are left to Slurm', () => {
  expect(['a&b', 'a|b', 'b|a&c', 'c|(a&b)', 'c|(a,d)'].map((text) => parseConstraint(text)(['a', 'd']))).toEqual([
    false,
    true,
    false,
    false,
    true,
  ]);
  expect(parseConstraint('[a*2&b*1]')).toBeUndefined();
  expect(() => parseConstraint('a&(b')).toThrow(/cannot read the constraint/);
});

test.each([
  ['-N 3 -x n02 --strategy compact', 'n[01,03-04]'],
  ['-n 32 --ntasks-per-node 8 --pattern stencil:4x4x2 -w n06', 'n[05-08]'],
  ['-N 4 --avoid-path-conflict=1', 'n[01-02,05-06]'],
])('select %s prints %s, with no Slurm', async (line, stdout) => {
  expect(await splace(['select', '--available', 'n[01-16]', ...line.split(' '), ...SMALL_FLAGS])).toMatchObject({
    stdout,
    exitCode: 0,
  });
});

test.each(['--frobnicate', 'stray', '-N x', '--pattern stencil:3 -n 4'])('select refuses %s', async (line) => {
  expect(await splace(['select', '--available', 'n[01-16]', '-N2', ...line.split(' '), ...SMALL_FLAGS])).toMatchObject({
    exitCode: 2,
  });
});

test('with no topology, select takes the first free nodes and says so', async () => {
  expect(await splace('select --available b[1-3],a9 -N2')).toMatchObject({
    stdout: 'a9,b1',
    stderr: expect.stringContaining('no topology is known'),
  });
});
