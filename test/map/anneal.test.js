import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anneal } from '../../src/map/anneal/anneal.ts';
import { Borders } from '../../src/map/anneal/borders.ts';
import { swapLeaves } from '../../src/map/anneal/leaf-moves.ts';
import { LinkCosts } from '../../src/map/anneal/link-costs.ts';
import { RankMoves } from '../../src/map/anneal/rank-moves.ts';
import { exchange, Swapper } from '../../src/map/anneal/swapper.ts';
import { boundOf } from '../../src/map/bound/bound.ts';
import { contract, exchangeGraphOf } from '../../src/map/graph.ts';
import { mappers } from '../../src/map/mappers.ts';
import { isBetter, linkLoads, measure } from '../../src/map/metrics.ts';
import { relieveSlowNodes } from '../../src/map/slow-nodes.ts';
import { largest, lookUp, range } from '../../src/support/arrays.ts';
import { Random } from '../../src/support/random.ts';
import { fabricOf } from '../helpers/index.js';
import { anyProblem, countsOf, degraded, problemOf } from '../helpers/problems.js';

const annealed = (problem, start, more) =>
  anneal(
    { ...problem, graph: exchangeGraphOf(problem.traffic), work: 2e6, rankShare: 0.5, ...more },
    start,
    linkLoads(problem, start),
  );
const bothWays = (flows) =>
  flows.flatMap(([a, b, bytes]) => [
    [a, b, bytes],
    [b, a, bytes],
  ]);

test('the loads kept across moves of leaves and ranks equal those counted afresh', () => {
  fc.assert(
    fc.property(anyProblem, (problem) => {
      const { network, capacity } = problem;
      const graph = exchangeGraphOf(problem.traffic);
      const blocks = mappers.block(problem);
      const swapper = new Swapper(network, new LinkCosts(network, linkLoads(problem, blocks)));
      const random = new Random(problem.seed);
      const all = range(capacity.length);
      const nodeOf = all.slice();
      swapper.costs.rescale(3);
      swapLeaves({ swapper, capacity, random }, { groups: contract(graph, blocks, all.length), nodeOf }, all, 2000);
      const placement = lookUp(nodeOf, blocks);
      const moves = new RankMoves(swapper, graph, placement, random, largest(graph.sent), largest(capacity));
      moves.swapRanks(placement, all, new Float64Array(all.length), 1, 2e4);
      expect([placement[0], countsOf(placement, all.length)]).toEqual([0, capacity]);
      for (const [link, bytes] of linkLoads(problem, placement).entries())
        expect(Math.abs(bytes - swapper.costs.load[link])).toBeLessThan(1e-9 * (1 + largest(graph.weights)));
    }),
  );
});

test("a scan foretells what each of its swaps does to the nodes' own links, also after earlier swaps", async () => {
  const problem = await problemOf(await fabricOf('SwitchName=s Nodes=n[1-6]'), 6, 'stencil:6x6,points=9,bytes=1');
  const placement = mappers.cyclic(problem);
  const borders = new Borders(exchangeGraphOf(problem.traffic), 6, placement, new Random(1));
  borders.follow(placement);
  for (let turn = 0; turn < 30; turn++) {
    const node = turn % 6;
    borders.scan(node, 0.5, 4);
    const peer = borders.peers[turn % borders.count];
    const before = linkLoads(problem, placement);
    exchange(placement, borders.leaving[peer], borders.coming[peer]);
    borders.swapped(borders.leaving[peer], borders.coming[peer]);
    const after = linkLoads(problem, placement);
    expect([borders.ownChange[peer], borders.peerChange[peer]]).toEqual(
      [node, peer].map((own) => 2 * (after[own] - before[own])),
    );
  }
});

test('a leaf with a thin way out gets the quiet region, which no swap of two nodes would bring', async () => {
  const fabric = await fabricOf(
    'SwitchName=a Nodes=n[0-3]\nSwitchName=b Nodes=n[4-7]\nSwitchName=c Nodes=n[8-11]\nSwitchName=top Switches=a,b,c',
  );
  const cliques = [...range(12)].flatMap((a) => [...range(a % 4)].map((b) => [a, a - b - 1, 100]));
  const problem = await problemOf(fabric, 1, bothWays([...cliques, [1, 9, 50], [2, 5, 10]]));
  const { nodeCount, routeStart, routeLinks, slowness } = problem.network;
  slowness.fill(0.01, 0, 2 * nodeCount);
  slowness[routeLinks[routeStart[2]]] = 4;
  const start = mappers.block(problem);
  expect(measure(problem, start).busiestLink).toBe(200);
  expect(measure(problem, annealed(problem, start)).busiestLink).toBe(60);
});

test('a node with a slow link gets the quietest ranks of the whole job', async () => {
  const hosts = [...degraded.hosts.keys()].slice(90, 106);
  // Four ranks that blocks would scatter hang on the ring by one light edge.
  const quiet = [5, 21, 38, 55];
  const ring = [...range(64)].filter((rank) => !quiet.includes(rank));
  const flows = [
    ...ring.map((rank, index) => [rank, ring[(index + 1) % ring.length], 10]),
    ...quiet.map((rank, index) => [rank, quiet[(index + 1) % 4], 10]),
    [5, 6, 1],
  ];
  const problem = await problemOf(degraded, 4, bothWays(flows), hosts);
  const placement = relieveSlowNodes(
    { ...problem, graph: exchangeGraphOf(problem.traffic) },
    mappers.block(problem),
    1e5,
  );
  expect(quiet.map((rank) => hosts[placement[rank]])).toEqual(new Array(4).fill('n100'));
  expect([placement[0], countsOf(placement, 16)]).toEqual([0, problem.capacity]);
});

test('of two placements with the same busiest link, the one that spares the switches is better', () => {
  const metrics = (busiestLink, busiestSwitchLink, hopBytes) => ({ busiestLink, busiestSwitchLink, hopBytes });
  expect(isBetter(metrics(10, 6, 105), metrics(10, 8, 100))).toBe(true);
  expect(isBetter(metrics(11, 1, 50), metrics(10, 8, 100))).toBe(false);
  expect(isBetter(metrics(10, 7.99, 110), metrics(10, 8, 100))).toBe(false);
  expect(isBetter(metrics(10, 0, 90), metrics(10, 0, 100))).toBe(true);
});

test("where a node's own link is the bottleneck whatever is done, the busiest switch link still falls", async () => {
  const hosts = [...degraded.hosts.keys()].filter((_, index) => index % 3 === 1).slice(0, 64);
  // Two ranks are too loud for any switch link to matter beside theirs.
  const flows = [...range(64)].flatMap((rank) => [1, 8].map((step) => [rank, (rank + step) % 64, 1]));
  const problem = await problemOf(degraded, 1, bothWays([...flows, [0, 1, 20]]), hosts);
  const start = mappers['top-down'](problem);
  const [before, after] = [start, await mappers.auto(problem)].map((placement) => measure(problem, placement));
  expect([before.busiestLink, after.busiestLink]).toEqual([24, 24]);
  expect(after.busiestSwitchLink).toBeLessThanOrEqual(0.8 * before.busiestSwitchLink);
});

test('annealing ends early at the bound, and only there', async () => {
  const problem = await problemOf(await fabricOf('SwitchName=s Nodes=n[1-64]'), 8, 'stencil:8x8x8,periodic');
  const roundsFrom = (start, bound) => {
    let rounds = 0;
    const placement = annealed(problem, start, { bound, report: () => rounds++ });
    return { rounds, busiestLink: measure(problem, placement).busiestLink };
  };
  const tiles = await mappers.auto(problem);
  const bound = boundOf(problem);
  const [knowing, blind] = [roundsFrom(tiles, bound), roundsFrom(tiles, 0)];
  expect([knowing.busiestLink, blind.busiestLink]).toEqual([bound, bound]);
  expect(knowing.rounds).toBeLessThan(blind.rounds / 2);
  expect(roundsFrom(mappers.block(problem), bound).rounds).toBeGreaterThan(blind.rounds);
});

test('a search that ends at the bound gives the same plan with any number of threads', async () => {
  const hosts = [...degraded.hosts.keys()].slice(128, 256);
  const problem = { ...(await problemOf(degraded, 8, 'alltoall:32x32,along=0', hosts)), effort: 'high' };
  const placement = await mappers.auto({ ...problem, threads: 1 });
  expect(measure(problem, placement).busiestLink).toBe(boundOf(problem));
  expect(await mappers.auto({ ...problem, threads: 3 })).toEqual(placement);
});
