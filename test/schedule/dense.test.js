import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addFlow, buildNetwork } from '../../src/fabric/network.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { taskOf } from '../../src/schedule/choose/candidates.ts';
import { countMessages } from '../../src/schedule/choose/message-counts.ts';
import { denseOf } from '../../src/schedule/dense/dense.ts';
import { DENSE_METHODS } from '../../src/schedule/dense/methods.ts';
import { hasConflicts, planSteps } from '../../src/schedule/dense/node-steps.ts';
import { knomialTree } from '../../src/schedule/dense/trees.ts';
import { DENSE_NAMES } from '../../src/schedule/names.ts';
import { largest, range, sum } from '../../src/support/arrays.ts';
import { SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';
import { costContextOf, DENSE_ALGORITHMS, inBlocks, sendsOf } from '../helpers/schedules.js';

const taskFor = (name, context, root = 0) =>
  taskOf(DENSE_METHODS, denseOf(name, context.layout.nodeOf.length, root), context);

function build(name, algorithm, nodes, root, more) {
  const context = costContextOf(nodes, more);
  const checked = taskFor(name, context, root).build(algorithm);
  const sends = sendsOf(checked);
  return {
    ...countMessages(checked, context.layout),
    sends,
    from: (rank) => sends.filter(({ source }) => source === rank),
  };
}

test.each(DENSE_ALGORITHMS)('%s passes the checker for any root, number of ranks and placement', (algorithm) => {
  const names = DENSE_NAMES.filter((name) => taskFor(name, costContextOf([0])).serves(algorithm));
  fc.assert(
    fc.property(
      fc.constantFrom(...names),
      fc.array(fc.nat(11), { minLength: 1, maxLength: 24, size: 'max' }),
      fc.nat(),
      (name, nodes, pick) => {
        const root = name.startsWith('all') ? 0 : pick % nodes.length;
        expect(
          build(name, algorithm, nodes, root, { socketOf: Int32Array.from(nodes, (_, rank) => rank % 2) }).messages,
        ).toBeGreaterThanOrEqual(nodes.length - 1);
      },
    ),
  );
});

describe('a rack gather', () => {
  const dealt = inBlocks(256, 8).map((node) => (node % 4) * 8 + (node >> 2));
  const onFourLeaves = {
    network: { ...costContextOf(dealt).layout.network, leafOf: range(32).map((node) => node >> 3) },
  };

  test('crosses between four leaves 3 times where the binomial tree does 24 times', () => {
    expect(
      ['rack', 'binomial'].map(
        (algorithm) => build('gather', algorithm, dealt, 0, onFourLeaves).levels.fabric.messages,
      ),
    ).toEqual([3, 24]);
  });

  test('sends R - 1 messages between R leaves, whatever the root', () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(40), { minLength: 1, maxLength: 60, size: 'max' }),
        fc.nat(),
        fc.constantFrom('gather', 'scatter'),
        (nodes, pick, name) => {
          expect(build(name, 'rack', nodes, pick % nodes.length).levels.fabric.messages).toBe(
            new Set(nodes.map((node) => node >> 2)).size - 1,
          );
        },
      ),
    );
  });
});

describe('a broadcast', () => {
  test('with K=4 on 32 ranks has the tree of the thesis', () => {
    const childrenOf = (rank) => knomialTree(32, 4).filter(({ parent }) => parent === rank);
    expect(childrenOf(0).map(({ child, end }) => [child, end - 1])).toEqual([
      [16, 31],
      [12, 15],
      [8, 11],
      [4, 7],
      [3, 3],
      [2, 2],
      [1, 1],
    ]);
    expect(build('bcast', 'knomial', [...range(32)])).toMatchObject({ messages: 31, rounds: 3, mostSends: 7 });
  });

  test('crosses between leaves less often when its positions take the nearest nodes', () => {
    const scattered = Array.from(range(16), (rank) => (rank % 4) * 4 + (rank >> 2));
    const crossings = (algorithm) => build('bcast', algorithm, scattered).levels.fabric.messages;
    expect(crossings('knomial')).toBe(12);
    for (const algorithm of ['depth-first', 'binomial,reordered']) expect(crossings(algorithm)).toBeLessThan(12);
    // Breadth first, the root's three largest subtrees are headed by the other nodes of its leaf.
    expect(
      build('bcast', 'breadth-first', scattered)
        .from(0)
        .slice(0, 3)
        .map(({ target }) => target),
    ).toEqual([4, 8, 12]);
  });

  test('by speed leaves the slow nodes nobody to forward to', () => {
    const { network } = costContextOf([...range(16)]).layout;
    const slow = [4, 8, 12];
    const more = {
      network: { ...network, slowness: network.slowness.map((_, link) => (slow.includes(link) ? 2 : 1)) },
    };
    const forwarded = (algorithm) =>
      sum(slow.map((rank) => build('bcast', algorithm, [...range(16)], 0, more).from(rank).length));
    expect(['knomial', 'depth-first,speed', 'breadth-first,speed'].map(forwarded)).toEqual([9, 0, 0]);
  });

  test('by scatter and allgather brings each rank the message once, and costs the root less than two', () => {
    const { sends, from } = build('bcast', 'scatter-allgather', [...range(8)]);
    expect([sends, from(0)].map((list) => sum(list.map(({ blocks }) => blocks)))).toEqual([7, 1.75]);
  });
});

describe('an allgather', () => {
  const offNode = (algorithm, nodes) => {
    const { leaf, fabric } = build('allgather', algorithm, nodes).levels;
    return leaf.blocks + fabric.blocks;
  };

  test('by doubling sends 48 blocks off the nodes after RDMH, where blocks of four send 192', () => {
    expect(
      ['recursive-doubling', 'recursive-doubling,in-order', 'hierarchical'].map((algorithm) =>
        offNode(algorithm, inBlocks(16, 4)),
      ),
    ).toEqual([48, 192, 48]);
  });

  test('around a ring leaves each node once after RMH', () => {
    expect(
      ['ring', 'ring,in-order'].map((algorithm) =>
        offNode(
          algorithm,
          Array.from(range(16), (rank) => rank % 4),
        ),
      ),
    ).toEqual([4 * 15, 16 * 15]);
  });
});

describe.each(['bruck', 'bruck-modified', 'bruck-zero-copy'])('%s', (algorithm) => {
  test.each([
    [8, [4, 4, 4], 12],
    [13, [6, 6, 5, 5], 22],
    [36, [18, 18, 16, 16, 16, 4], 88],
    [80, [40, 40, 40, 40, 32, 32, 16], 240],
  ])('on %d ranks sends %j blocks, %d in all', (ranks, sizes, volume) => {
    const sends = build('alltoall', algorithm, inBlocks(ranks, 8)).from(7);
    expect([sends.map(({ blocks }) => blocks), sum(sizes)]).toEqual([sizes, volume]);
    expect(sends[2].target).toBe(algorithm === 'bruck' ? 11 % ranks : 3);
  });
});

describe('TACS', () => {
  const hosts = [...degraded.hosts.keys()];

  test('meets each pair once, in steps that are matchings within the link cap on real routes', () => {
    fc.assert(
      fc.property(
        fc.subarray(hosts.slice(64, 192), { minLength: 2, maxLength: 48 }),
        fc.integer({ min: 1, max: 3 }),
        (chosen, flows) => {
          const network = buildNetwork(degraded, chosen);
          const { steps } = planSteps(network, [...chosen.keys()], flows);
          expect(new Set(steps.flat().map((pair) => pair.toSorted().join())).size).toBe(
            (chosen.length * (chosen.length - 1)) / 2,
          );
          expect(steps.flat()).toHaveLength((chosen.length * (chosen.length - 1)) / 2);
          for (const step of steps) {
            const load = new Float64Array(network.slowness.length);
            for (const [a, b] of [...step, ...step.map((pair) => pair.toReversed())]) addFlow(network, load, a, b, 1);
            expect(new Set(step.flat()).size).toBe(2 * step.length);
            expect(largest(load)).toBeLessThanOrEqual(flows);
          }
        },
      ),
      { numRuns: 30 },
    );
  });

  test('takes extra steps in its first form and none in its second', () => {
    const [first, second] = ['tacs1', 'tacs2'].map((algorithm) => build('alltoall', algorithm, [...range(16)]));
    // Each leaf has one uplink, which its 4 x 12 flows take two at a time.
    expect([first.rounds >= 24, second.rounds, second.messages]).toEqual([true, 16, 240]);
  });

  test('is tried by DCSS only where the job is not sparse and its usual steps share a link', () => {
    const applies = (nodes) => hasConflicts(costContextOf(nodes).layout);
    expect(applies([...range(16)])).toBe(true);
    expect(applies([0, 1, 2, 3])).toBe(false);
    expect(applies(Array.from(range(80), (node) => 2 * node))).toBe(false);
  });
});

describe('dense schedules in a plan', () => {
  test('are for each row and column that a description names, and for what the program calls', async () => {
    const request = { patterns: ['alltoall:4x8,along=0+1'], ranksPerNode: 8 };
    const { schedules } = await makePlan({ ...request, schedules: { algorithms: ['bruck'], called: ['alltoall'] } });
    expect(schedules.map(({ members }) => members.length)).toEqual([...new Array(8).fill(4), ...new Array(4).fill(8)]);
    expect(schedules[1].members).toEqual([1, 9, 17, 25]);
    expect((await makePlan({ ...request, schedules: { called: ['bcast'] } })).schedules).toBeUndefined();
  });

  test('are shown by splace schedule, which needs no pattern for the world', async () => {
    const gather = ['schedule', ...SMALL_FLAGS, ...'--collective gather -N16 --ntasks-per-node 4'.split(' ')];
    expect(await splaceJson([...gather, '--algorithm', 'rack', '--root', '37'])).toMatchObject({
      messages: 63,
      offNodeMessages: 15,
      rounds: 6,
      verified: true,
    });
    expect((await splace([...gather, '--bytes', '8'])).stdout).toMatch(/^hierarchical /m);
    expect(await splace([...gather, '--root', '64'])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/root must be below 64/),
    });
  });
});
