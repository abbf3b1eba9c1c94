import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRecorded } from '../../src/libsplace/files/recorded.ts';
import { loadProfile, readProfile } from '../../src/pattern/profile/read.ts';
import { hashWords } from '../../src/support/word-hash.ts';
import { folderOf } from '../helpers/index.js';

const HEADING = 'splace-profile 2\nranks 2\nstarted 5\nlibrary mvapich 4.1\n';
const profileOf = (first, second = []) =>
  `${HEADING}${['rank 0 a', ...first, 'rank 1 b', ...second, 'end\n'].join('\n')}`;
const parse = (text) => readProfile(Buffer.from(text), 'p');
const near = (...values) => values.map((value) => expect.closeTo(value, 9));

describe('a profile with times', () => {
  const TIMED = profileOf(
    ['elapsed 10e9', 'on 7', 'time allreduce 1e9 0', 'time receive 2e9 5e8', 'send host 0 1 8 1'],
    ['elapsed 9e9', 'time file 1e9 0', 'send host 1 0 4 1', 'communicator 7 1 2 -1', 'on 7', 'time allreduce 4e9 1e9'],
  );

  test('sums them by rank, kind and communicator, and takes the excess in an allreduce for waiting', () => {
    const { times, communicators, library, isComplete } = parse(TIMED);
    expect([[...times.elapsed], [...times.inMpi], [...times.waiting]]).toEqual([[10, 9], near(3, 5), near(0.5, 3)]);
    expect(times.byKind).toEqual({ allreduce: expect.closeTo(5), receive: expect.closeTo(2), file: expect.closeTo(1) });
    expect(communicators).toEqual([
      {
        members: Int32Array.of(1, 0),
        pairs: [{ memory: 'host', source: 0, target: 1, bytes: 8, messages: 1 }],
        seconds: expect.closeTo(7),
        waiting: expect.closeTo(3.5),
      },
    ]);
    expect([library, isComplete]).toEqual([{ name: 'mvapich', version: '4.1' }, true]);
  });

  test('does not compare ranks that were cut short at different moments', () => {
    expect([...parse(TIMED.replace('rank 0', 'unfinished\nrank 0')).times.waiting]).toEqual(near(0.5, 1));
  });

  test('gives no rank more time in MPI than it ran', () => {
    const { times } = parse(profileOf(['elapsed 2e9', 'time send 1e9 0', 'time wait 3e9 3e9']));
    expect([times.inMpi[0], times.waiting[0], times.byKind.send]).toEqual(near(2, 1.5, 0.5));
  });

  test('may lack part of a topology only if it is unfinished', () => {
    const lines = ['topology 7 graph 2 1', 'vertex 7 0 0 0 0'];
    expect(parse(profileOf(lines, ['stopped']))).toMatchObject({ isComplete: false, topologies: [] });
    expect(() => parse(profileOf(lines))).toThrow(/vertices of topology 7/);
  });

  test.each([
    [profileOf(['time send 5 6']), /p:6: expected a time of waiting from 0 to 5/],
    [profileOf(['time 5 5 0']), /p:6: expected a kind of call/],
    [profileOf(['elapsed -1']), /p:6: expected a time/],
    [profileOf([]).replace('profile 2', 'profile 1'), /p:3: expected one of/],
  ])('is refused where it is wrong: %#', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  test('of the first release still opens, without them', () => {
    const { isComplete, times, communicators, totals } = loadProfile('test/fixtures/released/0.1.0/run.profile');
    expect([isComplete, times, communicators, totals.send.bytes > 0]).toEqual([true, undefined, undefined, true]);
  });
});

describe('checkpoints', () => {
  const recordOf = (rank, number, bytes) => {
    const text = `${HEADING}rank ${rank} a\nelapsed 9\nsend host ${rank} ${1 - rank} ${bytes} 1\n`;
    return `\nsplace-checkpoint ${rank} ${number} ${text.length} ${hashWords(1, Buffer.from(text))}\n${text}   `;
  };
  const sentIn = (files) => {
    const path = join(folderOf(), 'run.profile');
    mkdirSync(`${path}.checkpoints`);
    for (const [name, text] of Object.entries(files)) writeFileSync(join(`${path}.checkpoints`, name), text);
    const text = readRecorded(path);
    return text && parse(text).totals.send.bytes;
  };

  test.each([
    ['the latest of each rank', { '5-a': recordOf(0, 2, 100) + recordOf(0, 1, 1), '5-b': recordOf(1, 0, 20) }, 120],
    ['the one before one that is cut short', { '5-a': recordOf(0, 2, 100).slice(0, -9) + recordOf(0, 1, 1) }, 1],
    [
      'the one before one that is half new',
      { '5-a': recordOf(0, 2, 100).replace(' 100 ', ' 900 ') + recordOf(0, 1, 1) },
      1,
    ],
    ['the last run that has one', { '4-a': recordOf(1, 9, 20), '5-a': recordOf(0, 0, 1), '6-a': '' }, 1],
    ['nothing if none is whole', { '5-a': '\0\0\nsplace-checkpoint 0 0 9', stray: recordOf(0, 0, 1) }, undefined],
  ])('give %s', (_, files, bytes) => {
    expect(sentIn(files)).toBe(bytes);
  });
});
