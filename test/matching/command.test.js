import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readTrace } from '../../src/matching/read-trace.ts';
import { analyseTrace } from '../../src/matching/trace-analysis.ts';
import { describeMatching, warningsOf } from '../../src/report/matching-summary.ts';
import { InputError } from '../../src/support/errors.ts';
import { silence } from '../../src/support/notices.ts';
import { fileOf, folderOf, splace, splaceJson } from '../helpers/index.js';
import { floodTrace } from './workloads.js';

const analysed = (text) => analyseTrace(fileOf('run.trace', text), silence);
const SMALL = floodTrace(2);

describe('the reader of traces', () => {
  test.each([
    ['splace-trace 1', 'splace-profile 1', 't:1: expected splace-trace, found "splace-profile"'],
    ['splace-trace 1', 'splace-trace 2', 't:1: the trace has version 2'],
    ['ranks 2', 'ranks 3', 't:11: the run had 3 ranks, but the trace has only 2'],
    ['rank 0 2\n', '', 't:3: expected rank 0'],
    ['rank 1 2', 'rank 0 2', 't:7: expected rank 1'],
    ['receive 2 0 1 1\n', '', 't:6: rank 0 should have 2 events, but has 1'],
    ['receive 2 0 1 1', 'receive 2 1 1 1', 't:5: rank 0 has declared no communicator 1'],
    ['receive 2 0 1 1', 'receive 2 0 2 1', 't:5: expected a source from -1 to 1, found 2'],
    ['receive 3', 'receive 1', 't:6: the time goes back from 2 to 1'],
    ['send 0 0 1 0 0', 'send 0 0 1 -1 0', 't:9: expected a tag from 0'],
    ['send 0 0 1 0 0', 'send 0 0 1 0 2', 't:9: expected a target from 0 to 1'],
    ['send 0 0 1 0 0', 'send 0 0 1 0 0 7', 't:9: expected a collective or the end of the line'],
    ['send 1 0 1 1 0', 'cancel 1 0', 't:10: event 0 of rank 1 is not an earlier receive'],
    ['end\n', 'end\nrank 2 0\n', 't:12: there is more after the end'],
  ])('refuses %j changed to %j', (from, to, message) => {
    expect(() => readTrace(Buffer.from(SMALL.replace(from, to)), 't')).toThrow(message);
  });

  test('refuses a file that is cut at any byte', () => {
    for (let length = 0; length < SMALL.length - 1; length++) {
      const read = () => readTrace(Buffer.from(SMALL.slice(0, length)), 't');
      expect(read).toThrow(length > SMALL.indexOf('rank 0') ? /^t:\d+: the trace is cut short/ : InputError);
    }
  });

  test('takes gzip, a byte-order mark and CRLF', () => {
    expect(analysed(gzipSync(`\ufeff${SMALL.replaceAll('\n', '\r\n')}`)).designs).toEqual(analysed(SMALL).designs);
  });
});

describe('a trace of part of a run', () => {
  test('ends where the first rank ran out of room, and says so', () => {
    const analysis = analysed(floodTrace(10).replace('end\n', 'cut 12\nend\n'));
    expect(analysis).toMatchObject({ whole: false, cutRanks: [1], events: 12, unmatched: 8 });
    expect(describeMatching(analysis)[0]).toContain('(part of a run)');
    expect(warningsOf(analysis)[0]).toMatch(/cut short, because 1 rank ran out of room/);
  });

  test('is not charged for a message that was received during a pause', () => {
    const stray = SMALL.replace('rank 1 2\ncommunicator 77 2\n', 'rank 1 3\ncommunicator 77 2\nsend 0 0 1 9 0\n');
    const [plain, paused] = [stray, stray.replace('rank 0 2\n', 'rank 0 2\npaused\n')].map(analysed);
    expect([plain.designs[0].visited, paused.designs[0].visited]).toEqual([5, 3]);
    expect(warningsOf(plain)).toEqual([expect.stringMatching(/1 message or receive found no partner/)]);
    expect(warningsOf(paused)).toEqual([expect.stringMatching(/leaves out 1 message or receive/)]);
  });
});

describe('splace matching', () => {
  test("prints a table for a folder's latest trace, and warns of the hot rank", async () => {
    const folder = folderOf({ '1.trace': SMALL, '2.trace': floodTrace(100), '3.profile': '' });
    const { stdout, stderr } = await splace(['matching', folder]);
    expect(stdout).toMatch(/^Modelled/m);
    expect(stdout).toMatch(/^single +5050 +50\.5 /m);
    expect(stderr).toMatch(/holds 2 traces/);
    expect(stderr).toMatch(/rank 0 is hot: .* 100 unexpected messages; post receives before/);
    const quiet = await splace(['matching', folder, '--quiet', '--json']);
    expect(quiet.stderr).toBe('');
    expect(JSON.parse(quiet.stdout)).toMatchObject({
      modelled: true,
      whole: true,
      hotRanks: [{ rank: 0, visited: 5050 }],
    });
  });

  test.each([
    [() => [], /nothing to replay/],
    [() => [folderOf()], /holds no \.trace file/],
    [() => [fileOf('a.trace', SMALL), '--algorithm', 'direct'], /--algorithm is for a schedule/],
  ])('refuses wrong usage %#', async (args, message) => {
    expect(await splace(['matching', ...args()])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test('finds the rank that all others send to in a schedule', async () => {
    const star = fileOf('star.csv', Array.from({ length: 255 }, (_, index) => `${index + 1},0,8\n`).join(''));
    const job = [
      '--collective',
      'neighbor-alltoall',
      '--ntasks-per-node',
      '16',
      '-N16',
      '--pattern',
      star,
      '--mapper',
      'block',
    ];
    const analysis = await splaceJson(['matching', ...job, '--algorithm', 'library']);
    expect(analysis).toMatchObject({ algorithm: 'direct', isLibrary: true, messages: 4 * 255, unmatched: 0 });
    expect(analysis.hotRanks).toMatchObject([
      { rank: 0, queue: 'posted', longest: 255, best: { design: 'per-source', visited: 4 * 255 } },
    ]);
    // In random order a search passes a quarter of the receives.
    expect(analysis.designs[0].visited / analysis.messages / (255 / 4)).toBeCloseTo(1, 1);
    expect(analysis.warnings).toEqual([expect.stringMatching(/^rank 0 is hot.*--algorithm/)]);
  });

  test('a gather through leaders spares its root the long queue of a linear one', async () => {
    const job = '--collective gather -N16 --ntasks-per-node 16 --pattern binomial-gather --algorithm'.split(' ');
    const [linear, rack] = await Promise.all(['linear', 'rack'].map((name) => splaceJson(['matching', ...job, name])));
    expect(linear.hotRanks).toMatchObject([{ rank: 0, longest: 255 }]);
    expect(rack).toMatchObject({ messages: linear.messages, unmatched: 0, hotRanks: [] });
  });

  test('replays the schedule that `splace schedule` chooses', async () => {
    const job =
      '--collective neighbor-allgather --ntasks-per-node 8 --pattern stencil:4x4x4,points=27,periodic --bytes 8'.split(
        ' ',
      );
    const [chosen, analysis] = await Promise.all([
      splaceJson(['schedule', ...job]),
      splaceJson(['matching', ...job, '--calls', '1']),
    ]);
    expect(analysis).toMatchObject({
      algorithm: chosen.algorithm,
      messages: chosen.messages,
      unmatched: 0,
      hotRanks: [],
    });
  });
});
