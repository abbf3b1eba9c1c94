import { describe, expect, test } from 'vitest';
import { balancedDims } from '../../src/pattern/grid.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { sum } from '../../src/support/arrays.ts';
import { pairsOf } from '../helpers/index.js';

const pairs = async (text, ranks) => pairsOf(await loadTraffic([text], ranks));
const sentBy = async (rank, text, ranks) =>
  Object.fromEntries(
    Object.entries(await pairs(text, ranks)).flatMap(([pair, bytes]) =>
      pair.startsWith(`${rank}>`) ? [[pair.split('>')[1], bytes]] : [],
    ),
  );

test('a stencil is row-major, with open borders and messages of 1 MiB', async () => {
  expect(await sentBy(1, 'stencil:2x3')).toEqual({ 0: 2 ** 20, 2: 2 ** 20, 4: 2 ** 20 });
  expect((await loadTraffic(['stencil:4x4x4'])).targets.length).toBe(288);
});

test.each([
  ['8x8', 4],
  ['8x8,points=9', 8],
  ['8x8,radius=2', 8],
  ['8x8,points=25,radius=2', 24],
  ['8x8,points=25', 24],
  ['4x4x4,points=7', 6],
  ['4x4x4,points=15', 14],
  ['4x4x4,points=19', 18],
  ['4x4x4,points=27', 26],
  ['3x3x3x3', 8],
])('a rank of the periodic stencil %s has %i neighbours', async (words, count) => {
  expect(Object.keys(await sentBy(0, `stencil:${words},periodic`)).length).toBe(count);
});

test('weights scale the faces, and the 15-point stencil adds the corners', async () => {
  expect(await sentBy(0, 'stencil:2x2x2,points=15,weights=3:2:1,bytes=1K')).toEqual({
    4: 3072,
    2: 2048,
    1: 1024,
    7: 1024,
  });
});

test('a periodic dimension of size 2 sends twice, and one of size 1 nothing', async () => {
  expect(await pairs('stencil:1x2,periodic,bytes=5')).toEqual({ '0>1': 10, '1>0': 10 });
});

test('alltoall runs within lines, planes or all ranks', async () => {
  expect(await sentBy(4, 'alltoall:3x3,along=0,bytes=1')).toEqual({ 1: 1, 7: 1 });
  expect(await sentBy(4, 'alltoall:3x3,along=0+1,bytes=1')).toEqual({ 1: 1, 7: 1, 3: 1, 5: 1 });
  expect(await sentBy(1, 'alltoall:2x2x2,along=0x1,bytes=1')).toEqual({ 3: 1, 5: 1, 7: 1 });
  expect(await loadTraffic(['alltoall,bytes=2'], 100_000)).toMatchObject({ everyPair: 2, targets: new Int32Array() });
});

test('in parallel the first named varies fastest', async () => {
  expect(await sentBy(4, 'parallel:tp=3,pp=3,dp=2,bytes=1')).toEqual({ 5: 16, 1: 1, 7: 1, 13: 4 });
  expect(await sentBy(5, 'parallel:dp=3,pp=2,weights=7:2,bytes=1')).toEqual({ 3: 7, 2: 2 });
});

test("the collectives send their algorithm's messages", async () => {
  expect(await pairs('ring:bytes=1', 3)).toEqual({ '0>1': 2, '1>2': 2, '2>0': 2 });
  expect(await sentBy(5, 'recursive-doubling,bytes=1', 8)).toEqual({ 4: 1, 7: 2, 1: 4 });
  expect(await pairs('binomial-bcast,bytes=1', 6)).toEqual({ '0>1': 1, '0>2': 1, '2>3': 1, '0>4': 1, '4>5': 1 });
  expect(await pairs('binomial-gather,bytes=1', 6)).toEqual({ '1>0': 1, '2>0': 2, '3>2': 1, '4>0': 2, '5>4': 1 });
});

test.each([1, 3, 6, 12, 16])('recursive doubling brings each of %i ranks the blocks of all others', async (ranks) => {
  expect(sum((await loadTraffic(['recursive-doubling,bytes=1'], ranks)).bytes)).toBe(ranks * (ranks - 1));
});

test('repeated patterns are summed', async () => {
  expect(pairsOf(await loadTraffic(['stencil:2,bytes=1', 'ring,bytes=1.5K']))).toEqual({ '0>1': 1537, '1>0': 1537 });
});

test.each([
  [72, [9, 8]],
  [180, [15, 12]],
  [361, [19, 19]],
  [16, [4, 2, 2]],
  [576, [9, 8, 8]],
  [7, [7, 1]],
])('%i ranks make the grid %j', async (ranks, dims) => {
  expect(balancedDims(ranks, dims.length)).toEqual(dims);
  expect(await pairs(`stencil:${dims.length}d`, ranks)).toEqual(await pairs(`stencil:${dims.join('x')}`));
});

test.each([
  ['stencil', /needs a grid/],
  ['stencil:4x0', /above 0/],
  ['stencil:4x4,points=7', /5 or 9 points, not 7/],
  ['stencil:4x4,weights=1', /must be 2 numbers/],
  ['stencil:4x4,weights=1:-1', /must be 2 numbers/],
  ['stencil:4x4,periodc', /"periodc" means nothing/],
  ['stencil:4x4,bytes=lots', /must be a size/],
  ['stencil:4x4,bytes=1,bytes=2', /given twice/],
  ['stencil:100000x100000x100000', /more than the limit/],
  ['alltoall:4x4,along=2', /dimensions from 0 to 1/],
  ['alltoall:4096x4096,along=0', /more than the limit/],
  ['parallel:xp=2', /at least one of/],
  ['stencl:4x4', /neither a file nor a description/],
  ['stencil:3x3', /has 9 ranks, but the job has 16/],
])('%s is refused', async (text, message) => {
  await expect(loadTraffic([text], 16)).rejects.toThrow(message);
});

describe('parallel', () => {
  const gigabytes = (sent) =>
    Object.fromEntries(Object.entries(sent).map(([to, bytes]) => [to, Number((bytes / 1e9).toPrecision(3))]));
  const GPT3 = 'layers=96,hidden=12288,sequence=2048,batch=1536';

  test.each([
    [64, { 1: 101, 8: 10.7, 512: 0.151 }],
    [8, { 1: 812, 8: 9.51, 64: 1.21 }],
  ])("derives GPT-3's bytes for a step with %d copies", async (copies, expected) => {
    expect(gigabytes(await sentBy(0, `parallel:tp=8,dp=${copies},pp=8,${GPT3}`))).toEqual(expected);
  });

  test('moves half as much again for sharded weights', async () => {
    const [plain, sharded] = [
      await sentBy(0, `parallel:dp=4,${GPT3}`),
      await sentBy(0, `parallel:dp=4,${GPT3},sharded`),
    ];
    expect(sharded[1] / plain[1]).toBe(1.5);
  });

  test("takes Megatron's orders", async () => {
    const line = 'parallel:tp=2,dp=3,pp=2,bytes=1,order=';
    expect(await sentBy(0, `${line}tp-cp-ep-dp-pp`)).toEqual({ 1: 16, 2: 4, 6: 1 });
    expect(await sentBy(0, `${line}tp-cp-ep-pp-dp`)).toEqual({ 1: 16, 2: 1, 4: 4 });
  });

  test('reduces gradients over the ranks that split a sequence too', async () => {
    expect(await sentBy(1, 'parallel:cp=2,dp=2,weights=10:1,bytes=1')).toEqual({ 0: 10, 2: 1 });
  });

  test('spreads experts over the ranks that there are, next to the tensor groups', async () => {
    const traffic = 'parallel:tp=2,cp=2,dp=4,ep=4,weights=0:0:0:1,bytes=1';
    expect((await loadTraffic([traffic])).ranks).toBe(16);
    expect(await sentBy(9, traffic)).toEqual({ 11: 1, 13: 1, 15: 1 });
  });

  test('spreads experts that are not split over the tensor groups too', async () => {
    expect(await sentBy(5, 'parallel:tp=2,dp=4,ep=4,etp=1,weights=0:0:1,bytes=1')).toEqual({ 4: 1, 6: 1, 7: 1 });
  });

  test('gives a bare dp the rest of the job', async () => {
    expect(await loadTraffic(['parallel:tp=2,dp,pp=2'], 12)).toEqual(await loadTraffic(['parallel:tp=2,dp=3,pp=2']));
    await expect(loadTraffic(['parallel:tp=2,dp,pp=2'], 10)).rejects.toThrow('10 ranks are no multiple of the 4');
  });

  test.each([
    ['dp=6,ep=4', /ep=4 times etp=1 does not divide the 6 ranks/],
    ['dp=2,layers=2,batch=4', /lacks hidden and sequence/],
    [`dp=2,${GPT3},weights=1`, /takes no weights/],
    ['tp=2,dp=2,order=tp-pp', /order must name each of tp, dp once/],
  ])('refuses %s', async (words, message) => {
    await expect(loadTraffic([`parallel:${words}`])).rejects.toThrow(message);
  });
});
