import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inferFabric } from '../../src/discover/infer/infer.ts';
import { simulate } from './simulated-network.js';

const equal = (leaves, size) => Array(leaves).fill(size);
const leavesOf = (branches) =>
  branches.flatMap((branch) => (branch.branches.length > 0 ? leavesOf(branch.branches) : [branch]));
const namesOf = (groups) => groups.map((nodes) => nodes.toSorted((a, b) => a - b).join()).sort();
const foundIn = ({ branches }) => namesOf(leavesOf(branches).map(({ nodes }) => nodes));

async function infer(options) {
  const network = simulate(options);
  const fabric = await inferFabric(network.size, network.timer, options.seed);
  // Nodes that are too few to fill their uplink cannot be told from nodes that are alone.
  const knowable = network.leaves.flatMap((nodes) =>
    nodes.length > options.uplink ? [nodes] : nodes.map((node) => [node]),
  );
  return { ...network, fabric, found: foundIn(fabric), wanted: namesOf(knowable) };
}

const tenTimes = (options) => Promise.all(Array.from({ length: 10 }, (_, seed) => infer({ ...options, seed })));

describe('on a simulated network', () => {
  test.each([
    ['a taper of 4:1', { sizes: equal(4, 4), uplink: 1 }],
    ['a taper of 2:1, where two flows show nothing', { sizes: equal(4, 4), uplink: 2 }],
    ['a taper of 3:2', { sizes: equal(4, 12), uplink: 8 }],
    ['two leaves, which random traffic does not fill', { sizes: [24, 24], uplink: 12 }],
    ['the least that can show a leaf', { sizes: [2, 2], uplink: 1 }],
    ['leaves of unequal size, and nodes alone', { sizes: [9, 4, 2, 1, 1], uplink: 1 }],
    ['leaves that only slowed flows reach', { sizes: [24, 24, 12, 3, 2, 1], uplink: 4 }],
    ['several spines with fixed routes', { sizes: equal(4, 16), uplink: 8, spines: 8 }],
    ['uplinks that are slower than a link', { sizes: equal(4, 4), uplink: 0.5 }],
    ['pods that are tapered too', { sizes: equal(8, 8), uplink: 3, pods: { leaves: 4, uplink: 5 } }],
    ['much noise', { sizes: equal(4, 4), uplink: 1, noise: 0.08, stalls: 0.15 }],
  ])('the leaves are found nine times in ten with %s', async (_, options) => {
    const right = (await tenTimes(options)).filter(({ found, wanted }) => `${found}` === `${wanted}`);
    expect(right.length).toBeGreaterThanOrEqual(9);
    for (const { fabric } of right) expect(Math.min(...fabric.confidence)).toBeGreaterThan(0.9);
  });

  test('any leaves with a taper are found, with the rates of links and uplinks', async () => {
    const sizes = fc.array(fc.integer({ min: 4, max: 9 }), { minLength: 3, maxLength: 6 });
    const linkRate = fc.constantFrom(1e5, 1e8, 5e10);
    await fc.assert(
      fc.asyncProperty(fc.record({ sizes, linkRate, seed: fc.nat() }), async (options) => {
        const { fabric, found, wanted } = await infer({ ...options, uplink: 1, noise: 0.02, stalls: 0 });
        expect(found).toEqual(wanted);
        for (const rate of [fabric.linkRate, ...fabric.branches.map(({ uplinkRate }) => uplinkRate)])
          expect(rate / options.linkRate).toBeCloseTo(1, 1);
      }),
      { numRuns: 25 },
    );
  });

  test('a pod comes out above its leaves, with its own uplink', async () => {
    const { fabric, linkRate } = await infer({ sizes: equal(9, 8), uplink: 4, pods: { leaves: 3, uplink: 3 } });
    expect(fabric.branches.map(({ branches }) => branches.map(({ nodes }) => nodes.length))).toEqual(
      equal(3, [8, 8, 8]),
    );
    for (const { uplinkRate } of fabric.branches) expect(Math.round(uplinkRate / linkRate)).toBe(3);
  });

  test.each([
    ['a quiet one', {}],
    ['one with stalls', { stalls: 0.1 }],
    ['one with slow nodes', { slowNodes: [3, 9, 20] }],
  ])('a fabric without a taper is flat: %s', async (_, more) => {
    for (const { fabric } of await tenTimes({ sizes: equal(4, 8), uplink: 8, ...more }))
      expect(fabric).toMatchObject({ flatness: 'no-taper', branches: [] });
  });

  test.each([8, 2])('nodes with slow links are named with their rates, under uplinks of %i', async (uplink) => {
    const { fabric, linkRate } = await infer({ sizes: [8, 8, 8, 1], uplink, slowNodes: [3, 20], noise: 0 });
    expect([...fabric.slowLinks]).toEqual([3, 20].map((node) => [node, 0.4 * linkRate]));
  });

  test('a medium that all flows share is flat, and is not said to lack a taper', async () => {
    const timer = async (flows) => flows.map((flow) => ({ ...flow, rate: 1e9 / flows.length }));
    expect(await inferFabric(12, timer)).toMatchObject({ flatness: 'no-structure', branches: [], linkRate: 1e9 });
  });

  test('a bound after any round gives an answer that is right or is not sure', async () => {
    const options = { sizes: equal(4, 4), uplink: 1 };
    const { counts } = await infer(options);
    const confidences = [];
    for (let mostRounds = 1; mostRounds <= counts.rounds; mostRounds++) {
      const { fabric, found, wanted } = await infer({ ...options, mostRounds });
      confidences.push(Math.min(...fabric.confidence));
      expect(fabric.flatness ?? 'unknown').toBe('unknown');
      if (confidences.at(-1) > 0.9) expect(found).toEqual(wanted);
    }
    expect([confidences[0], confidences.at(-1) > 0.99]).toEqual([0, true]);
    expect(await inferFabric(16, async () => undefined)).toBeUndefined();
  });

  test('probes grow no faster than n log n, up to thousands of nodes', async () => {
    for (const leaves of [4, 16, 128]) {
      const { size, counts, found, wanted } = await infer({ sizes: equal(leaves, 16), uplink: 4 });
      expect(found).toEqual(wanted);
      expect(counts.flows).toBeLessThan(15 * size * Math.log2(size));
      expect(counts.rounds).toBeLessThan(18 * Math.log2(size));
    }
  });
});
