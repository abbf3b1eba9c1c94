import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recoverHierarchy } from '../../src/fabric/hierarchy.ts';
import { addFlow, buildNetwork } from '../../src/fabric/network.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { fabricOf, fixture, SMALL } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';

const shapeOf = ({ nodes, children }, hosts) =>
  children.length === 0
    ? hosts[nodes[0]]
    : `(${children
        .map((child) => shapeOf(child, hosts))
        .sort()
        .join(' ')})`;

test('a regular tree is recovered exactly, whatever the order of the hosts', async () => {
  const leaves = [0, 1, 2, 3].map((leaf) => `SwitchName=l${leaf} Nodes=n${leaf}[0-1]\n`).join('');
  const fabric = await fabricOf(
    `${leaves}SwitchName=p0 Switches=l0,l2\nSwitchName=p1 Switches=l1,l3\nSwitchName=t Switches=p[0-1]`,
  );
  const orders = fc.shuffledSubarray([...fabric.hosts.keys()], { minLength: 8 });
  fc.assert(
    fc.property(orders, (hosts) => {
      const root = recoverHierarchy(buildNetwork(fabric, hosts));
      expect(shapeOf(root, hosts)).toBe('(((n00 n01) (n20 n21)) ((n10 n11) (n30 n31)))');
      expect([root.diameter, root.children[0].diameter, root.children[0].children[0].diameter]).toEqual([5, 3, 1]);
    }),
  );
});

test('the leaves of a damaged fabric are recovered from its tables', () => {
  const { children } = recoverHierarchy(buildNetwork(degraded, [...degraded.hosts.keys()]));
  expect(children.map(({ nodes }) => nodes.length)).toEqual(new Array(16).fill(32));
});

test('without tables, traffic is spread evenly over the shortest paths', async () => {
  const fabric = await loadFabric(fixture('fabric/irregular/ibnetdiscover.txt'));
  const network = buildNetwork(fabric, ['a1', 'b1']);
  const load = new Float64Array(network.slowness.length);
  addFlow(network, load, 0, 1, 10);
  // Four of the five paths take the doubled cables of one spine, and one takes the other spine.
  const loads = [...load].flatMap((bytes, link) => (bytes > 0 ? new Array(network.copies[link]).fill(bytes) : []));
  expect(loads.sort((a, b) => a - b)).toEqual([2, 2, 4, 4, 4, 4, 10, 10]);
});

test('modelled links that always carry the same load are kept once', async () => {
  const fabric = await loadFabric(SMALL.topology);
  expect([...buildNetwork(fabric, [...fabric.hosts.keys()]).copies.subarray(32)]).toEqual(new Array(8).fill(2));
});

test('hosts that the topology lacks are named', () => {
  expect(() => buildNetwork(degraded, ['n001', 'x1', 'x2'])).toThrow('the topology does not have x[1-2]');
});
