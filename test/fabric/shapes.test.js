import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { recoverHierarchy } from '../../src/fabric/hierarchy.ts';
import { addFlow, buildNetwork, switchesBetween } from '../../src/fabric/network.ts';
import { findRoute } from '../../src/fabric/route.ts';
import { ShortestPaths } from '../../src/fabric/routing/shortest-paths.ts';
import { readSnapshot, writeSnapshot } from '../../src/fabric/snapshot/snapshot.ts';
import { exportFabric } from '../../src/fabric/write-fabric.ts';
import { fixedLoads } from '../../src/map/metrics.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { fabricOf } from '../helpers/index.js';
import { problemOf } from '../helpers/problems.js';
import { dragonflyOf, hostsWhere, torusOf } from '../helpers/shapes.js';

/** The share of one flow on each link between switches. */
function sharesOf(fabric, source, target) {
  const network = buildNetwork(fabric, [source, target]);
  const load = new Float64Array(network.slowness.length);
  addFlow(network, load, 0, 1, 1);
  const nameOf = (link) => {
    const { from, to } = fabric.links[network.fabricLink[link]];
    return `${fabric.switches[from].name} > ${fabric.switches[to].name}`;
  };
  return Object.fromEntries(
    [...load.entries()].flatMap(([link, share]) => (link >= 4 && share ? [[nameOf(link), share]] : [])),
  );
}

const reopened = (fabric) => readSnapshot({ name: 'snapshot', stored: writeSnapshot(fabric) });

describe('a torus', () => {
  test('is routed along each axis in turn, the short way round', async () => {
    const torus = await torusOf([5, 3, 1]);
    expect(sharesOf(torus, 'n0', 'n8')).toEqual({
      't:0:0:0 > t:4:0:0': 1,
      't:4:0:0 > t:3:0:0': 1,
      't:3:0:0 > t:3:1:0': 1,
    });
  });

  test('sends half each way to the opposite side', async () => {
    const torus = await torusOf([4, 3, 1]);
    expect(sharesOf(torus, 'n0', 'n6')).toEqual({
      't:0:0:0 > t:1:0:0': 0.5,
      't:1:0:0 > t:2:0:0': 0.5,
      't:0:0:0 > t:3:0:0': 0.5,
      't:3:0:0 > t:2:0:0': 0.5,
      't:2:0:0 > t:2:1:0': 1,
    });
    const { hops, paths } = findRoute(torus, 'n0', 'n6');
    expect([hops.map(({ next }) => next), paths]).toEqual([['t:1:0:0', 't:2:0:0', 't:2:1:0', 'n6'], 2]);
  });

  test('spreads traffic over all shortest paths if it routes adaptively', async () => {
    const shares = sharesOf({ ...(await torusOf([3, 3, 1])), adaptive: true }, 'n0', 'n4');
    expect(Object.values(shares)).toEqual([0.5, 0.5, 0.5, 0.5]);
  });

  test('needs no forwarding tables, even under --strict', async () => {
    const plan = await makePlan({
      fabric: await torusOf([3, 2, 1]),
      patterns: ['stencil:2x3'],
      ranksPerNode: 1,
      strict: true,
    });
    expect(plan.notes).toEqual([]);
  });

  test('has routes as short as its cabling allows, whatever its sides', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 3 }),
        fc.nat(),
        async (dims, pick) => {
          const torus = await torusOf(dims);
          const hosts = [...torus.hosts.keys()];
          const [network, paths, target] = [buildNetwork(torus, hosts), new ShortestPaths(torus), pick % hosts.length];
          paths.aimAt(target);
          for (const source of hosts.keys()) {
            if (source === target) continue;
            const load = new Float64Array(network.slowness.length);
            addFlow(network, load, source, target, 1);
            expect(load.reduce((a, b) => a + b) - 2).toBe(paths.distance[source]);
            expect(switchesBetween(network, source, target)).toBe(paths.distance[source] + 1);
            expect(findRoute(torus, hosts[source], hosts[target]).hops).toHaveLength(paths.distance[source] + 1);
          }
        },
      ),
      { numRuns: 15 },
    ));

  test('keeps a box whole that lies across its seam', async () => {
    const hosts = hostsWhere([8, 2, 1], (x, y) => y === 0 && (x < 3 || x === 7));
    const network = buildNetwork(await torusOf([8, 2, 1]), hosts);
    expect([...network.shape.coordinates[0]]).toEqual([1, 2, 3, 0]);
    expect(recoverHierarchy(network).children.map(({ nodes }) => nodes)).toEqual([
      [3, 0],
      [1, 2],
    ]);
  });

  test('is routed on its own ring where a file has several', async () => {
    const rings = await fabricOf('RingName=a Nodes=n[1-3]\nRingName=none\nRingName=b Nodes=n[4-8]\n');
    expect(sharesOf(reopened(rings), 'n4', 'n8')).toEqual({ 'b:0 > b:4': 1 });
  });
});

describe('a dragonfly', () => {
  const dragonfly = dragonflyOf(5, 3, 2, { globalLinks: 2 });

  test('sends part of the traffic between groups round by the others', () => {
    expect(sharesOf(dragonfly, 'n0', 'n8')).toEqual({
      'g0/s0 > g0': 1,
      'g0 > g1': 5 / 8,
      'g0 > other-groups': 3 / 8,
      'other-groups > g1': 3 / 8,
      'g1 > g1/s1': 1,
    });
  });

  test('does the same between the switches of a group', () => {
    expect(sharesOf(dragonfly, 'n0', 'n2')).toEqual({
      'g0/s0 > g0/s1': 3 / 4,
      'g0/s0 > g0': 1 / 4,
      'g0 > g0/s1': 1 / 4,
    });
  });

  test('has no detours with two groups, or with static routes', () => {
    const straight = { 'g0/s0 > g0': 1, 'g0 > g1': 1, 'g1 > g1/s0': 1 };
    expect(sharesOf(dragonflyOf(2, 3, 2), 'n0', 'n6')).toEqual(straight);
    expect(sharesOf({ ...dragonfly, adaptive: false }, 'n0', 'n6')).toEqual(straight);
  });

  test('counts the groups whose hosts are not known among the detours', () => {
    expect(sharesOf(dragonflyOf(2, 3, 2, { groups: 5 }), 'n0', 'n6')['g0 > g1']).toBe(5 / 8);
  });

  test.each([true, false])(
    'loads the cables between groups with their share of an all-to-all, adaptive: %s',
    async (adaptive) => {
      const problem = await problemOf({ ...dragonfly, adaptive }, 1, 'alltoall,bytes=1');
      const { slowness, fabricLink } = problem.network;
      const isGlobal = (link) =>
        ['from', 'to'].every((end) => dragonfly.switches[dragonfly.links[link][end]]?.level > 0);
      const congestion = fixedLoads(problem).map((bytes, link) =>
        isGlobal(fabricLink[link]) ? bytes * slowness[link] : 0,
      );
      // Two groups of six hosts have 36 pairs on two cables.
      expect(Math.max(...congestion)).toBeCloseTo(18);
    },
  );

  test('shows as groups of switches, also to Slurm', async () => {
    const groupsOf = (fabric) =>
      recoverHierarchy(buildNetwork(fabric, [...fabric.hosts.keys()])).children.map(({ children }) => children.length);
    expect(groupsOf(dragonfly)).toEqual([3, 3, 3, 3, 3]);
    expect(groupsOf(await fabricOf(await exportFabric(dragonfly, 'topology.conf')))).toEqual([3, 3, 3, 3, 3]);
  });
});

describe('a snapshot', () => {
  test('keeps the shape, the kind of routing and the NVLink domains', async () => {
    const dragonfly = { ...dragonflyOf(3, 2, 2), adaptive: false, domains: [['n0', 'n1']] };
    for (const fabric of [await torusOf([4, 2, 3]), dragonfly]) {
      const { shape, adaptive, domains } = fabric;
      expect(reopened(fabric)).toMatchObject({ shape, adaptive, domains });
    }
  });

  test('is refused if its cables are not those of its shape', async () => {
    const torus = await torusOf([4, 2, 3]);
    for (const shape of [
      { kind: 'torus', dims: [[2, 4, 3]] },
      { kind: 'torus', dims: [[1e9]] },
      dragonflyOf(2, 2, 2).shape,
      {},
    ])
      expect(() => reopened({ ...torus, shape })).toThrow('"shape" is not valid');
  });
});
