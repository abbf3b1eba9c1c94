import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { describeRun, readSummary } from '../../src/libsplace/files/summary.ts';
import { readSentence } from '../../src/libsplace/files/summary-version-1.ts';
import { CAUSES, EVENTS, SUBJECTS, wordRecord } from '../../src/libsplace/files/summary-wording.ts';
import { eventsOf } from '../../src/report/html/run-details.ts';
import { fileOf, fixture, read } from '../helpers/index.js';

const textOf = (...lines) => ['splace-summary 2', ...lines, 'end', ''].join('\n');
const linesFor = (text) => describeRun(readSummary(fileOf('summary', text)));

describe("libsplace's codes", () => {
  const defined = [...read('plugins/mpi/core/codes.h').matchAll(/^#define (([A-Z]+)_\w+) "(.+)"$/gm)];
  const sources = readdirSync('plugins', { recursive: true })
    .filter((name) => /^(mpi|loader)\/.*\.c$/.test(name))
    .map((name) => read(`plugins/${name}`))
    .join('\n');

  test.each([
    ['EVENT', EVENTS],
    ['SUBJECT', SUBJECTS],
    ['CAUSE', CAUSES],
  ])('of the kind %s are those that have a wording', (kind, table) => {
    const codes = defined.filter((definition) => definition[2] === kind).map(([, , , code]) => code);
    expect(codes.sort()).toEqual(Object.keys(table).sort());
  });

  test('are all used, and all in the manual', () => {
    const manual = read('docs/runtime-files.md');
    for (const [, macro, , code] of defined) {
      expect(new RegExp(`\\b${macro}\\b`).test(sources), macro).toBe(true);
      expect(manual.includes(`\`${code}\``), code).toBe(true);
    }
  });

  test('come with the fields that their wording needs', () => {
    const records = [...sources.matchAll(/FIELDS\((EVENT_\w+)((?:[^()]|\([^()]*\))*)\)/g)];
    expect(records.length).toBeGreaterThan(10);
    for (const [, macro, fields] of records) {
      const [, , , code] = defined.find(([, name]) => name === macro);
      expect(fields.split(',').length - 1, macro).toBeGreaterThanOrEqual(EVENTS[code].length);
    }
  });
});

describe('a summary', () => {
  test('sums equal records over ranks and programs, and words the calls left to the library last', () => {
    const first = textOf('2\tleft\tMPI_Bcast\tdevice-memory', '1\tran\tMPI_Gather\track');
    const second = textOf('3\tleft\tMPI_Bcast\tdevice-memory', '1\ttimed\tgather\track\t3\t77\tschedule');
    expect(linesFor(first + second)).toEqual([
      'MPI_Gather ran the schedule rack',
      'MPI_Bcast was left to the library: its data is in device memory (5 times)',
      'timed against the library, schedules won 1 of 1 trials',
    ]);
  });

  test('keeps a path as text, whatever it says', () => {
    const path = fileOf('summary', textOf('1\ttrace-written\t/a\\tb\\nend\\\\n, because it was left to the library'));
    expect(eventsOf(path)).toMatchObject({
      fallbacks: [],
      others: [['the matching trace is in /a\tb\nend\\n, because it was left to the library', '1']],
    });
  });

  test.each([
    ['an unknown code', 'warmed\tMPI_Bcast\t3', 'warmed MPI_Bcast 3'],
    ['an unknown cause', 'left\tMPI_Bcast\tsolar-flare', 'MPI_Bcast was left to the library: solar-flare'],
    ['a code that objects inherit', 'constructor\tx', 'constructor x'],
    ['a record with too few fields', 'timed\tgather\track', 'timed gather rack'],
  ])('shows %s as it is', (_, record, line) => {
    expect(linesFor(textOf(`1\t${record}`))).toEqual([line]);
  });

  test('is read after a trip through Windows', () => {
    const text = `\ufeff${textOf('1\trenumbered').replaceAll('\n', '\r\n')}`;
    expect(linesFor(text)).toEqual(['MPI_COMM_WORLD was renumbered by the plan']);
  });

  test('without its end says that the program did not finish', () => {
    expect(linesFor('splace-summary 2\n')).toEqual([expect.stringContaining('did not reach the end of MPI_Finalize')]);
  });

  test('of a later version is a note after a run, and an error in a report', () => {
    const later = 'splace-summary 3\n1\trenumbered\nend\n';
    expect(linesFor(later)).toEqual(['the summary has version 3, and this splace reads up to 2']);
    expect(() => eventsOf(fileOf('run.summary', later))).toThrow(/run\.summary.*version 3/);
  });
});

describe('a summary of version 1', () => {
  const path = fixture('summary-v1.txt');
  const sentences = [...read(path).matchAll(/^\d+ (.+)$/gm)].map(([, sentence]) => sentence);

  test('has a record for each of its sentences, which is worded as it was', () => {
    const records = sentences.map(readSentence);
    expect(records.filter(({ code }) => !(code in EVENTS))).toEqual([]);
    expect(records.map((record) => wordRecord(record).sentence)).toEqual(sentences);
    expect(records).toContainEqual({ code: 'left', fields: ['block', 'device-memory'] });
  });

  test('keeps its trials', () => {
    expect(readSummary(path).verdicts).toEqual([
      { communicator: 4_000_000_000, collective: 'gather', algorithm: 'rack', sizeClass: 3, scheduleWins: false },
    ]);
  });

  test("fills the report's tables", () => {
    const { scheduled, fallbacks, others } = eventsOf(path);
    expect(scheduled).toEqual([
      ['MPI_Neighbor_alltoall', 'torus', '20'],
      ['MPI_Gather', "rack (the library's call ran too, to time both)", '3'],
    ]);
    expect(fallbacks).toEqual([
      ['a block of a schedule', 'its data is in device memory', '8'],
      ['MPI_Gather', 'the library was timed to be quicker', '7'],
      ['a 3 grid was not reordered', 'it spans several jobs', '1'],
      ['a grid was not reordered', 'reordering is off', '1'],
      ['a graph of 4 ranks was not reordered', 'there is no plan', '1'],
      ['MPI_COMM_WORLD is not renumbered', 'the program calls PMPI_Send past libsplace', '1'],
      ['no schedule is used', 'libtool.so calls PMPI_Send past libsplace', '1'],
      ['the profile may lack traffic', 'another rank calls MPI past libsplace', '1'],
      ['the matching trace is cut short', '2 of 8 ranks reached SPLACE_TRACE_EVENTS', '1'],
    ]);
    expect(others).toHaveLength(12);
  });
});
