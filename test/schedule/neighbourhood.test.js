import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coordinatesOf } from '../../src/pattern/grid.ts';
import { taskOf } from '../../src/schedule/choose/candidates.ts';
import { countMessages } from '../../src/schedule/choose/message-counts.ts';
import { additiveBasis } from '../../src/schedule/neighbourhood/additive-basis.ts';
import { exchangeOf, hasOneSize } from '../../src/schedule/neighbourhood/exchange.ts';
import { NEIGHBOURHOOD_METHODS } from '../../src/schedule/neighbourhood/methods.ts';
import { offsetsOf } from '../../src/schedule/neighbourhood/offsets.ts';
import { groupBy, largest, range, sum } from '../../src/support/arrays.ts';
import {
  completeEdges,
  costContextOf,
  graphOf,
  inBlocks,
  NEIGHBOURHOOD_ALGORITHMS,
  sendsOf,
  stencilGraph,
} from '../helpers/schedules.js';

const [ALLTOALL, ALLGATHER] = [false, true];

function build(algorithm, graph, isGather, context = costContextOf(inBlocks(graph.ranks, graph.ranks))) {
  const exchange = exchangeOf(graph, isGather);
  const checked = taskOf(NEIGHBOURHOOD_METHODS, exchange, context).build(algorithm);
  const counts = countMessages(checked, context.layout);
  const sends = sendsOf(checked);
  return {
    ...counts,
    sends,
    volume: sum(sends.map(({ blocks }) => blocks)),
    from: (rank) => sends.filter(({ source }) => source === rank),
  };
}

describe('every algorithm', () => {
  const anyCase = fc.integer({ min: 1, max: 24 }).chain((ranks) =>
    fc.record({
      edges: fc.array(fc.tuple(fc.nat(ranks - 1), fc.nat(ranks - 1), fc.nat(9)), {
        maxLength: 12 * ranks,
        size: 'max',
      }),
      nodes: fc.array(fc.nat(Math.min(ranks, 9)), { minLength: ranks, maxLength: ranks }),
      sockets: fc.array(fc.nat(1), { minLength: ranks, maxLength: ranks }),
      isGather: fc.boolean(),
    }),
  );

  test.each(NEIGHBOURHOOD_ALGORITHMS)('%s passes the checker on random graphs and placements', (algorithm) => {
    fc.assert(
      fc.property(anyCase, ({ edges, nodes, sockets, isGather }) => {
        const context = costContextOf(nodes, { socketOf: Int32Array.from(sockets), constants: { overhead: 1e-6 } });
        const { messages } = build(
          algorithm,
          graphOf(nodes.length, edges),
          isGather || algorithm === 'leader-scatter',
          context,
        );
        expect(messages > 0).toBe(edges.some(([source, target]) => source !== target));
      }),
    );
  });
});

describe('message combining on a torus', () => {
  const box = (length, dimensions, first) =>
    Array.from(range(length ** dimensions), (cell) =>
      coordinatesOf(cell, new Array(dimensions).fill(length)).map((place) => place + first),
    );
  const moore = (dimensions, radius) => box(2 * radius + 1, dimensions, -radius);
  const reach = (offset) => largest(offset.map(Math.abs));
  const shales = moore(3, 7).filter((offset) => [3, 7].includes(reach(offset)));

  // All ranks do alike, so the totals for the edges of one rank are the figures for each rank of the whole.
  test.each([
    ['Moore(2,1)', moore(2, 1), [4, 12, 8, 4, 12, 8]],
    ['Moore(3,1)', moore(3, 1), [6, 54, 26, 6, 54, 26]],
    ['Moore(4,1)', moore(4, 1), [8, 216, 80, 8, 216, 80]],
    ['Moore(5,1)', moore(5, 1), [10, 810, 242, 10, 810, 242]],
    ['Moore(2,2)', moore(2, 2), [8, 60, 24, 8, 40, 24]],
    ['Moore(3,3)', moore(3, 3), [18, 1764, 342, 18, 882, 342]],
    ['the octant', box(2, 3, 0), [3, 12, 7, 3, 12, 7]],
    ['the positive cube', box(4, 3, 0), [9, 288, 63, 9, 144, 63]],
    ['the shales', shales, [42, 17_820, 3374, 42, 3948, 1540]],
    [
      'the axes of the shales',
      shales.filter((offset) => offset.filter(Boolean).length === 1),
      [42, 60, 42, 12, 12, 12],
    ],
  ])('takes the rounds and volumes of Träff et al. on %s', (_, offsets, figures) => {
    const side = 2 * largest(offsets.map(reach)) + 1;
    const dims = offsets[0].map(() => side);
    const graph = graphOf(
      side ** dims.length,
      offsets
        .filter(reach)
        .map((offset) => [0, offset.reduce((rank, steps) => rank * side + ((steps + side) % side), 0)]),
      dims,
    );
    const found = ['torus', 'torus-direct'].flatMap((algorithm) => {
      const { rounds, volume } = build(algorithm, graph, ALLTOALL);
      return [rounds, volume, build(algorithm, graph, ALLGATHER).volume];
    });
    expect(found).toEqual(figures);
  });

  test('turns the 26 messages of Moore(3,1) into 6 rounds', async () => {
    const graph = await stencilGraph('4x4x4,points=27,periodic');
    expect(build('direct', graph, ALLTOALL)).toMatchObject({ mostSends: 26, messages: 26 * 64, rounds: 1 });
    expect(build('torus', graph, ALLTOALL)).toMatchObject({ mostSends: 6, messages: 6 * 64, rounds: 6, stages: 3 });
  });

  test('sends nothing across an open border', async () => {
    expect(build('torus', await stencilGraph('5x5,points=9'), ALLTOALL)).toMatchObject({ messages: 80, rounds: 4 });
  });

  test('finds the grid of a graph that does not name it', async () => {
    for (const words of ['6x4x5,points=27,periodic', '16x32,points=25']) {
      const graph = await stencilGraph(words);
      expect(offsetsOf({ ...graph, dims: undefined }).dims).toEqual(graph.dims);
    }
  });

  test('needs only the steps of an additive basis', async () => {
    const upTo = (last) => additiveBasis(Array.from(range(last), (index) => index + 1)).steps;
    expect([upTo(3), upTo(7), upTo(8).length]).toEqual([[1, 2], [1, 2, 4], 4]);
    expect(build('torus-direct,basis', await stencilGraph('7x7,points=49,radius=3,periodic'), ALLTOALL).rounds).toBe(6);
  });
});

describe('ordering', () => {
  const heavyTime = ({ sends }) =>
    sum([...groupBy(sends, ({ depth }) => depth).values()].map((stage) => largest(stage.map(({ weight }) => weight))));

  test('colours a complete graph by shifts', () => {
    const { rounds, sends } = build('colouring', graphOf(7, completeEdges(7)), ALLTOALL);
    expect([rounds, sends.filter(({ source, target, depth }) => target !== (source + depth) % 7)]).toEqual([6, []]);
  });

  test('needs as many colours as the highest degree', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(5), fc.integer({ min: 6, max: 11 })), { maxLength: 60 }), (edges) => {
        const { rounds, mostSends, mostReceives } = build('colouring', graphOf(12, edges), ALLTOALL);
        expect(rounds).toBe(Math.max(mostSends, mostReceives));
      }),
    );
  });

  test('takes two heavy rounds by weight on the circular pattern, where dimension order takes four', async () => {
    const { sources, targets, dims } = await stencilGraph('4x4,periodic');
    const withHeavy = (isHeavy) =>
      graphOf(
        16,
        Array.from(targets, (target, edge) => [sources[edge], target, isHeavy(sources[edge], target) ? 8 : 1]),
        dims,
      );
    const [horizontal, circular] = [withHeavy((a, b) => a >> 2 === b >> 2), withHeavy((a, b) => (a & 10) === (b & 10))];
    const inLightEdges = (algorithm, graph) => heavyTime(build(algorithm, graph, ALLTOALL)) * 4.5;
    expect(inLightEdges('dimension-order', horizontal)).toBeCloseTo(2 * 8 + 2);
    expect(inLightEdges('dimension-order', circular)).toBeCloseTo(4 * 8);
    expect(inLightEdges('colouring,weighted', circular)).toBeCloseTo(2 * 8 + 2);
  });

  test("first hands six of a star's fifteen sends to a proxy, and leaves a regular graph alone", async () => {
    const context = costContextOf(inBlocks(16, 16), { constants: { overhead: 1e-6 } });
    const star = graphOf(16, completeEdges(16).slice(0, 15));
    const sizes = (algorithm) =>
      build(algorithm, star, ALLTOALL, context)
        .from(0)
        .map(({ blocks }) => blocks)
        .sort();
    expect(sizes('proxy-tree,threshold=10')).toEqual([...new Array(9).fill(1), 6]);
    expect(build('proxy-tree', star, ALLGATHER, context).mostSends).toBeLessThan(8);
    expect(build('proxy-tree', await stencilGraph('4x4,periodic'), ALLTOALL, context)).toMatchObject({
      messages: 64,
      stages: 1,
    });
  });
});

describe('common neighbours', () => {
  test.each([
    ['pairs', '8x8,points=9', 512, 448, 7],
    ['pairs', '16x16,points=25', 6144, 3840, 15],
    ['friends,k=4', '16x16,points=25', 6144, 4608, 18],
    ['friends,k=4,agnostic', '16x16,points=25', 6144, 6144, 24],
  ])('%s on %s turns %d messages into %d', async (algorithm, words, before, messages, mostSends) => {
    const graph = await stencilGraph(`${words},periodic`);
    expect(graph.targets).toHaveLength(before);
    for (const isGather of [ALLGATHER, ALLTOALL])
      expect(build(algorithm, graph, isGather, costContextOf(inBlocks(graph.ranks, 16)))).toMatchObject({
        messages,
        mostSends,
      });
  });

  test('four friends with ten common neighbours send 6, 6, 5 and 5 messages', () => {
    const { from } = build(
      'friends,k=4',
      graphOf(
        14,
        completeEdges(14).filter(([source, target]) => source < 4 && target >= 4),
      ),
      ALLGATHER,
    );
    expect([0, 1, 2, 3].map((rank) => from(rank).length)).toEqual([6, 6, 5, 5]);
  });

  test.each([
    [16, 4, [1, 2, 4, 4, 4]],
    [64, 8, [1, 2, 4, 8, 8, 8, 8, 8, 8, 8]],
  ])('halving on a complete graph of %d ranks with %d to a socket', (ranks, perSocket, sizes) => {
    const socketOf = Int32Array.from(inBlocks(ranks, perSocket), (socket) => socket % 2);
    const { from } = build(
      'halving',
      graphOf(ranks, completeEdges(ranks)),
      ALLGATHER,
      costContextOf(inBlocks(ranks, 2 * perSocket), { socketOf }),
    );
    for (const rank of range(ranks)) expect(from(rank).map(({ blocks }) => blocks)).toEqual(sizes);
  });

  test('halving follows the real tree and not the ranks', () => {
    const context = costContextOf(Array.from(range(32), (rank) => [0, 4, 1, 5][rank % 4]));
    const { levels } = build('halving', graphOf(32, completeEdges(32)), ALLGATHER, context);
    expect([levels.fabric, levels.leaf]).toEqual([
      { messages: 32, blocks: 32 },
      { messages: 32, blocks: 64 },
    ]);
  });
});

describe('aggregation', () => {
  test.each([
    ['tiles', (rank) => (rank >> 6) * 4 + ((rank & 15) >> 2), 704, 128, 320],
    ['rows', (rank) => rank >> 4, 1536, 32, 512],
  ])('on %s leaves one message for each pair of nodes', async (_, nodeOf, before, after, blocks) => {
    const [graph, context] = [
      await stencilGraph('16x16,points=9,periodic'),
      costContextOf(Array.from(range(256), nodeOf)),
    ];
    const { levels, offNodeMessages } = build('aggregate', graph, ALLGATHER, context);
    expect(build('direct', graph, ALLTOALL, context).offNodeMessages).toBe(before);
    expect([
      build('aggregate', graph, ALLTOALL, context).offNodeMessages,
      offNodeMessages,
      levels.leaf.blocks + levels.fabric.blocks,
    ]).toEqual([after, after, blocks]);
  });
});

describe('leader scatter', () => {
  const shares = (links) =>
    build(
      'leader-scatter',
      graphOf(4, [
        [0, 2],
        [0, 3],
      ]),
      ALLGATHER,
      costContextOf([0, 0, 0, 0], { dieLinks: [links] }),
    )
      .from(0)
      .map(({ blocks }) => blocks);

  test('splits a block between two dies by their links, or else by their hops', () => {
    expect(shares([[0, 4, 1, 0]])).toEqual([1]);
    expect(shares([[0, 4, 2, 1]])).toEqual([2 / 3, 1 / 3]);
    expect(
      shares([
        [0, 4, 0, 0],
        [4, 0, 1, 1],
      ]),
    ).toEqual([0.5, 0.5]);
    expect(
      shares([
        [0, 4, 0, 0],
        [4, 0, 1, 0],
        [0, 1, 0, 4],
      ]),
    ).toEqual([0.6, 0.4]);
  });

  test.each([
    [[1, 2], { messages: 1, blocks: 1 }, 1],
    [[1, 2, 3, 4], { messages: 2, blocks: 1 }, 3],
    [[2, 4], { messages: 2, blocks: 1 }, 1],
  ])('sends a block once to the node of the dies %j', (targets, leaf, inside) => {
    const { levels } = build(
      'leader-scatter',
      graphOf(
        5,
        targets.map((target) => [0, target]),
      ),
      ALLGATHER,
      costContextOf([0, 1, 1, 1, 1]),
    );
    expect([levels.leaf, levels.socket.blocks]).toEqual([leaf, inside]);
  });
});

test('all blocks must have one size only where the edges tie all ranks together', async () => {
  const graphs = await Promise.all(['4x4,points=9', '3x3,periodic', '4x4,periodic'].map(stencilGraph));
  expect([...graphs, graphOf(4, completeEdges(3))].map(hasOneSize)).toEqual([true, true, false, false]);
});
