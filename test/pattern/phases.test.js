import { expect, test } from 'vitest';
import { trafficOf, trafficOfPhase } from '../../src/pattern/profile/expand.ts';
import { phasesOf } from '../../src/pattern/profile/phases.ts';
import { loadProfile } from '../../src/pattern/profile/read.ts';
import { sumTraffic } from '../../src/pattern/traffic.ts';
import { pairsOf } from '../helpers/index.js';
import { profileFile, ranksFrom } from '../helpers/profiles.js';

const talking = (members, bytes) => ({ members, calls: [['alltoall', bytes]] });
const rows = (bytes) => ranksFrom(0, 4, 4).map((first) => talking(ranksFrom(first, 4), bytes));
const columns = (bytes) => ranksFrom(0, 4).map((first) => talking(ranksFrom(first, 4, 4), bytes));
const phasesIn = (...given) => phasesOf(loadProfile(profileFile(...given)));
const shapeOf = (phases) => phases.map(({ communicators }) => communicators.map((members) => members[0]).sort());

test('the rows of a grid are one phase and its columns another, in whatever order they were made', () => {
  const [along, across] = [rows(2000), columns(1000)];
  const mixed = [across[3], along[1], along[0], across[0], across[2], along[3], across[1], along[2]];
  expect(shapeOf(phasesIn(16, mixed))).toEqual([
    [0, 12, 4, 8],
    [0, 1, 2, 3],
  ]);
});

test('a second communicator with the same members is a phase of its own', () => {
  expect(phasesIn(16, [...rows(2000), ...rows(1000)]).map(({ communicators }) => communicators.length)).toEqual([4, 4]);
});

test('an uneven split is one phase, groups of unlike size are two, and a silent communicator is none', () => {
  const silent = { members: ranksFrom(0, 11), calls: [['barrier', 0]] };
  expect(phasesIn(11, [talking(ranksFrom(0, 6), 1000), talking(ranksFrom(6, 5), 1000), silent])).toHaveLength(1);
  expect(phasesIn(11, [talking(ranksFrom(0, 8), 1000), talking(ranksFrom(8, 3), 1000)])).toHaveLength(2);
});

test("a phase's time is a rank's mean, without waiting", () => {
  const timed = rows(1000).map((row, index) => ({ ...row, seconds: 4 + 2 * index, waiting: 3 }));
  expect(phasesIn(16, timed)[0].seconds).toBeCloseTo(4);
});

test('in version 1 all pairs are one phase, beside those of the collectives', () => {
  const halo = { members: ranksFrom(0, 16), sends: [[0, 5, 1e6]] };
  const phases = phasesIn(16, [halo, ...rows(1000)], { version: 1 });
  expect(phases.map(({ pairs, collectives }) => [pairsOf(pairs), collectives.length])).toEqual([
    [{ '0>5': 1e6 }, 0],
    [{}, 4],
  ]);
});

test('hundreds of communicators make a dozen phases, the heaviest alone, and lose no byte', () => {
  const many = ranksFrom(1, 300).map((bytes) => ({
    members: ranksFrom(0, 16),
    sends: [[bytes % 16, (bytes + 1) % 16, bytes === 200 ? 1e6 : bytes]],
  }));
  const profile = loadProfile(profileFile(16, many));
  const parts = phasesOf(profile).map((phase) => trafficOfPhase(phase, profile));
  expect(parts).toHaveLength(12);
  expect(parts.map(pairsOf)).toContainEqual({ '8>9': 1e6 });
  expect(pairsOf(sumTraffic(parts, 16))).toEqual(pairsOf(trafficOf(profile, 'host')));
});
