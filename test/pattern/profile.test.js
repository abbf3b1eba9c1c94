import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { trafficOf } from '../../src/pattern/profile/expand.ts';
import { readProfile } from '../../src/pattern/profile/read.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { sum } from '../../src/support/arrays.ts';
import { InputError } from '../../src/support/errors.ts';
import { fileOf, folderOf, pairsOf } from '../helpers/index.js';

const profileOf = (ranks, ...lines) =>
  [
    'splace-profile 1',
    `ranks ${ranks}`,
    'rank 0 a',
    ...lines,
    ...Array.from({ length: ranks - 1 }, (_, rank) => `rank ${rank + 1} a`),
    'end\n',
  ].join('\n');
const parse = (text) => readProfile(Buffer.from(text), 'p');
const MIXED = profileOf(
  4,
  'send host 0 1 100 2',
  'one-sided host 0 1 20 1',
  'send host 0 0 5 1',
  'send gpu 0 2 7000 1',
);

describe('a profile as a pattern', () => {
  test('sums all kinds of traffic, however the file was saved', async () => {
    for (const content of [
      MIXED,
      gzipSync(MIXED),
      MIXED.replaceAll('\n', '\r\n'),
      Buffer.from(`\ufeff${MIXED}`, 'utf16le'),
    ])
      expect(pairsOf(await loadTraffic([fileOf('any', content)]))).toEqual({ '0>1': 120, '0>2': 7000 });
  });

  test('gives its GPU traffic once, whether or not it is also the GPU pattern', async () => {
    const file = fileOf('p', MIXED);
    const offNode = async (patterns) => (await makePlan({ ...patterns, ranksPerNode: 1 })).metrics.planned.offNodeBytes;
    expect(await offNode({ patterns: [file] })).toBe(7120);
    expect(await offNode({ patterns: [file], gpuPatterns: [file] })).toBe(7120);
    expect(await offNode({ gpuPatterns: [file] })).toBe(7000);
  });

  test('is the latest in its folder, and the plan says which', async () => {
    const folder = folderOf({
      '1.profile': MIXED,
      '2.profile': profileOf(2, 'send host 0 1 9 1'),
      '3.profile.n1.7.part': 'splace',
    });
    const { notes, metrics } = await makePlan({ patterns: [folder], ranksPerNode: 1 });
    expect([notes[0], metrics.planned.offNodeBytes]).toEqual([
      expect.stringMatching(/2 profiles, and .*2\.profile is used/),
      9,
    ]);
  });

  test('is refused for another number of ranks', async () => {
    await expect(loadTraffic([fileOf('p', MIXED)], 8)).rejects.toThrow(/has 4 ranks, but the job has 8/);
  });
});

describe('recorded collectives', () => {
  const expand = (ranks, call, members = `0 ${ranks} 1`) =>
    trafficOf(parse(profileOf(ranks, `communicator 7 ${members}`, `collective 7 ${call}`)), 'host');

  test.each([
    ['bcast host 1 7 300 3', { '1>2': 300, '1>3': 300, '3>0': 300 }],
    ['gather host 0 4 10 1', { '1>0': 10, '2>0': 20, '3>2': 10 }],
    ['scatter host 0 4 10 1', { '0>1': 10, '0>2': 20, '2>3': 10 }],
    ['reduce host 3 4 10 1', { '0>3': 10, '1>3': 10, '2>1': 10 }],
    ['allgather host 0 18 200000 1', { '0>1': 600_000, '1>2': 600_000, '2>3': 600_000, '3>0': 600_000 }],
    ['barrier host 0 0 0 9', {}],
    ['alltoallv host 0 4 10 1', {}],
  ])('%s on four ranks', (call, pairs) => {
    expect(pairsOf(expand(4, call))).toEqual(pairs);
  });

  test.each([
    ['a short allreduce', 'allreduce host 0 4 8 1', 8 * 3 * 8],
    ['a long allreduce', 'allreduce host 0 13 8000 1', 8 * 2 * 7000],
    ['a long broadcast', 'bcast host 0 17 80000 1', (12 + 8 * 7) * 10_000],
    ["Bruck's all-to-all", 'alltoall host 0 4 8 1', 8 * 12 * 8],
    ['a reduce-scatter', 'reduce-scatter host 0 4 8 1', 8 * 7 * 8],
  ])('%s on eight ranks moves what its algorithm does', (_, call, bytes) => {
    expect(sum(expand(8, call).bytes)).toBe(bytes);
  });

  test('stay on the ranks of their communicator', () => {
    expect(pairsOf(expand(8, 'alltoall host 0 10 1000 1', '6 2 -4'))).toEqual({ '2>6': 1000, '6>2': 1000 });
    expect(expand(8, 'alltoall host 0 10 1000 1')).toMatchObject({ everyPair: 1000, targets: new Int32Array() });
  });
});

describe('a bad profile', () => {
  test.each([
    [MIXED.replace('profile 1', 'profile 3'), /p:1: the profile has version 3/],
    [MIXED.replace('ranks 4', 'ranks 9999999'), /p:2: the profile is too short/],
    [MIXED.replace('0 1 100', '0 4 100'), /p:4: expected a rank from 0 to 3/],
    [MIXED.replace('100', '-100'), /p:4: expected bytes/],
    [MIXED.replace('rank 2 a\n', ''), /p:9: expected rank 2/],
    [MIXED.replace('rank 3 a\n', ''), /had 4 ranks, but the profile has only 3/],
    [MIXED + MIXED, /p:12: there is more after the end/],
    [profileOf(2, 'collective 7 bcast host 0 1 1 1'), /p:4: no line before this one describes that communicator/],
    [profileOf(2, 'communicator 7 0 2 0'), /p:4: expected distinct ranks/],
    [profileOf(2, 'topology 7 graph 2 1', 'vertex 7 0 0 0 0'), /vertices of topology 7/],
  ])('is refused: %#', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  test('is never taken for whole when it is cut anywhere', () => {
    fc.assert(
      fc.property(
        fc.nat(MIXED.length - 2),
        (length) => void expect(() => parse(MIXED.slice(0, length))).toThrow(InputError),
      ),
    );
  });
});
