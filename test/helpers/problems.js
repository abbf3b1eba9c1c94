import fc from 'fast-check';
import { buildNetwork } from '../../src/fabric/network.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { TrafficBuilder } from '../../src/pattern/traffic.ts';
import { sum } from '../../src/support/arrays.ts';
import { fixture, pairsOf } from './index.js';

export const degraded = await loadFabric(
  fixture('fabric/degraded/ibnetdiscover.txt.gz'),
  fixture('fabric/degraded/opensm-lfts.dump.gz'),
);

export function trafficOf(ranks, flows) {
  const builder = new TrafficBuilder();
  for (const flow of flows) builder.add(...flow);
  return builder.build(ranks);
}

/** `perNode` is one count or one for each host, and `pattern` a description or a list of flows. */
export async function problemOf(fabric, perNode, pattern, hosts = [...fabric.hosts.keys()]) {
  const capacity = Int32Array.from(hosts, (_, node) => perNode[node] ?? perNode);
  const traffic =
    typeof pattern === 'string' ? await loadTraffic([pattern], sum(capacity)) : trafficOf(sum(capacity), pattern);
  return { traffic, network: buildNetwork(fabric, hosts), capacity, effort: 'normal', seed: 0 };
}

export function countsOf(placement, nodes) {
  const counts = new Int32Array(nodes);
  for (const node of placement) counts[node]++;
  return counts;
}

/** Small jobs on scattered, uneven nodes of a damaged fabric, with any traffic from none to 2^63 bytes. */
export const anyProblem = fc
  .record({
    nodes: fc.uniqueArray(fc.tuple(fc.constantFrom(...degraded.hosts.keys()), fc.integer({ min: 1, max: 5 })), {
      minLength: 1,
      maxLength: 12,
      selector: ([host]) => host,
    }),
    flows: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.oneof(fc.nat(1000), fc.constantFrom(1, 2 ** 63))), {
      maxLength: 120,
      size: 'max',
    }),
    everyPair: fc.constantFrom(0, 0, 7),
    modelled: fc.boolean(),
    seed: fc.nat(1000),
  })
  .map(({ nodes, flows, everyPair, modelled, seed }) => {
    const capacity = Int32Array.from(nodes, ([, count]) => count);
    const ranks = sum(capacity);
    const traffic = {
      ...trafficOf(
        ranks,
        flows.map(([a, b, bytes]) => [a % ranks, b % ranks, bytes]),
      ),
      everyPair,
    };
    const network = buildNetwork(
      modelled ? { ...degraded, tables: undefined } : degraded,
      nodes.map(([host]) => host),
    );
    return { traffic, network, capacity, effort: 'low', seed };
  });

/** The flows of some traffic, with the ranks renumbered at random. */
export function renumbered(traffic) {
  const ranks = Array.from({ length: traffic.ranks }, (_, rank) => rank);
  const [number] = fc.sample(fc.noBias(fc.shuffledSubarray(ranks, { minLength: ranks.length })), 1);
  return Object.entries(pairsOf(traffic)).map(([pair, bytes]) => [
    ...pair.split('>').map((rank) => number[rank]),
    bytes,
  ]);
}

/** Every way to give each node its number of ranks. */
export function everyPlacement(capacity) {
  if (sum(capacity) === 0) return [[]];
  return [...capacity.keys()].flatMap((node) =>
    capacity[node] === 0 ? [] : everyPlacement(capacity.with(node, capacity[node] - 1)).map((rest) => [node, ...rest]),
  );
}
