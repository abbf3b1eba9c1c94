import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { judgeTrials } from '../../src/history/judge-trials.ts';
import { KeptFiles } from '../../src/history/kept-files.ts';
import { learn } from '../../src/history/learn.ts';
import { trafficChange } from '../../src/history/measure.ts';
import { distanceBetween } from '../../src/history/nearest.ts';
import { ProfileStore } from '../../src/history/profile-store.ts';
import { readProfile } from '../../src/pattern/profile/read.ts';
import { folderOf } from '../helpers/index.js';

const KEY = { program: '/bin/app', arguments: [], ranks: 3, reorder: false, folder: '/work' };

/** Rank 0 sends so many bytes to ranks 1 and 2. */
function recordingOf(toFirst, toSecond, isComplete = true) {
  const sends = `send host 0 1 ${toFirst} 1\nsend host 0 2 ${toSecond} 1\n`;
  const text = Buffer.from(`splace-profile 1\nranks 3\nrank 0 a\n${sends}rank 1 a\nrank 2 b\nend\n`);
  return { text, profile: { ...readProfile(text, 'profile'), isComplete } };
}

let runs = 0;
function started(more) {
  const id = `${++runs}`.padStart(6, '0');
  const entry = {
    version: 1,
    id,
    startedAt: '2026-01-01T00:00:00.000Z',
    setup: 's',
    hosts: 'a,b',
    ranksPerNode: [2, 1],
  };
  return { key: KEY, changes: 0, run: { ...entry, kind: 'run', choices: ['slurm-order'], ...more } };
}

const storeIn = (...folders) => new ProfileStore(new KeptFiles(folders));

describe('the nearest line', () => {
  const folder = folderOf({ 'a.in': '', 'b.in': '', 'old.log': '', 'sub/x': '' });
  const distance = (earlier, now) => distanceBetween(earlier.split(' '), now.split(' '), folder);

  test.each([
    ['-in a.in', '-in ./a.in'],
    ['-in a.in', `-in ${folder}/sub/../a.in`],
    ['--in=a.in', '--in ./a.in'],
  ])('to %s is %s itself', (earlier, now) => expect(distance(earlier, now)).toBe(0));

  test.each([
    ['a.in --seed 1 -var rng 5', 'a.in --seed=2 -var rng 6'],
    ['a.in -log new.log', 'a.in -log old.log'],
    ['a.in 1', 'a.in 2'],
    ['a.in result-1.h5 --steps 10 --seed 1', 'a.in result-2.h5 --steps 99 --seed 2'],
  ])('to %s can be %s', (earlier, now) => expect(distance(earlier, now)).toBeLessThan(Number.POSITIVE_INFINITY));

  test.each([
    ['-in a.in', '-in b.in'],
    ['-var x 8 -var y 32', '-var x 32 -var y 8'],
  ])('to %s is never %s', (earlier, now) => expect(distance(earlier, now)).toBe(Number.POSITIVE_INFINITY));

  test('has another seed rather than another size', () => {
    const store = storeIn(folderOf());
    const [, seeded] = ['-n 9 --seed 2', '-n 8 --seed 1', '-n 7 --seed 2'].map((line) =>
      store.keep({ ...KEY, arguments: line.split(' ') }, 'profile'),
    );
    const key = { ...KEY, arguments: ['-n', '8', '--seed', '2'] };
    expect(store.find(key).id).toBe(seeded);
    for (const other of [{ folder: '/other' }, { ranks: 4 }, { program: '/bin/other' }, { name: 'named' }])
      expect(store.find({ ...key, ...other })).toBeUndefined();
  });
});

test('traffic changes by the share of its bytes that go elsewhere, whatever its length', () => {
  const change = (a, b) => trafficChange(recordingOf(...a).profile, recordingOf(...b).profile);
  expect(change([80, 20], [800, 200])).toBeCloseTo(0);
  expect(change([80, 20], [20, 80])).toBeCloseTo(0.6);
  expect(change([0, 0], [0, 0])).toBe(0);
});

describe('the store', () => {
  test('keeps its profile against a run that failed early, and gives it up for one that got far', () => {
    const store = storeIn(folderOf());
    const kinds = [
      learn(store, started(), recordingOf(1e6, 0)),
      learn(store, started({ exitCode: 1 }), recordingOf(0, 1e3)),
      learn(store, started(), recordingOf(0, 1e3, false)),
      learn(store, started(), undefined),
      learn(store, started(), recordingOf(0, 1e6, false)),
    ].map(({ kind }) => kind);
    expect(kinds).toEqual(['first', 'nothing', 'nothing', 'nothing', 'changed']);
    expect(store.list()).toMatchObject([{ changes: 1 }]);
  });

  test('takes no profile in which a rank is missing', () => {
    const { text, profile } = recordingOf(1e6, 0, false);
    const times = { elapsed: Float64Array.of(1, 0, 1), inMpi: new Float64Array(3) };
    expect(learn(storeIn(folderOf()), started(), { text, profile: { ...profile, times } }).kind).toBe('nothing');
  });

  test('lets nothing expire', () => {
    const folder = folderOf();
    const store = storeIn(folder);
    store.keep(KEY, 'profile');
    for (const name of readdirSync(folder)) utimesSync(join(folder, name), 0, 0);
    store.keep({ ...KEY, ranks: 4 }, 'profile');
    expect(store.list()).toHaveLength(2);
  });

  test('writes to its second folder where the first cannot be made', () => {
    const second = folderOf();
    const store = storeIn('/dev/null/profiles', second);
    expect(store.get(store.keep(KEY, 'profile')).path).toContain(second);
  });

  test('keeps the first and the latest runs of a choice, and passes over a damaged entry', () => {
    const store = storeIn(folderOf({ 'x.runs/0.json': '{"kind":' }));
    const entries = Array.from({ length: 40 }, () => started().run);
    for (const entry of entries) store.remember('x', entry);
    expect(store.history('x')).toEqual([...entries.slice(0, 8), ...entries.slice(-24)]);
  });
});

describe('trials', () => {
  const entrant = (name, trials) => ({ choices: [name], failures: 0, trials });
  const timed = (name, ...times) =>
    entrant(
      name,
      times.map((seconds) => ({ seconds, wasStopped: false })),
    );

  test('leave srun the best unless another is clearly faster', () => {
    const { best, candidates } = judgeTrials([
      timed('srun', 100, 104, 97),
      timed('slurm-order', 99, 96, 102),
      timed('switch-order'),
      timed('plan', 130, 128, 135),
    ]);
    expect(best.choices).toEqual(['srun']);
    expect(candidates.map(({ verdict }) => verdict)).toEqual(['baseline', 'no clear difference', 'failed', 'slower']);
  });

  test('that were stopped are scaled to the same traffic', () => {
    const stopped = (name, volume) =>
      entrant(name, [{ seconds: 61, wasStopped: true, measured: { elapsed: 60, volume } }]);
    const { best, candidates } = judgeTrials([stopped('srun', 100), stopped('plan', 300)]);
    expect([best.choices, candidates.map(({ seconds }) => seconds)]).toEqual([['plan'], [[60], [20]]]);
  });
});
