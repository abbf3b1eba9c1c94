import { join } from 'node:path';
import { execaSync } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sourceOf } from '../../src/input/source.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { readTraffic } from '../../src/pattern/read-traffic.ts';
import { fileOf, folderOf, pairsOf } from '../helpers/index.js';

const parse = async (text, structure = false) =>
  pairsOf((await readTraffic([sourceOf('f', text)], 'f', structure)).traffic);
const mtx = (kind, body) => `%%MatrixMarket matrix ${kind}\n${body}`;
const GENERAL = 'coordinate real general';
const EXPECTED = { '0>1': 1500, '1>0': 1500, '1>2': 7, '2>1': 7 };

test.each(
  Object.entries({
    'Matrix Market': mtx(GENERAL, '% note\n3 3 6\n1 2 1000\n2 1 1.5e3\n\n2 3 7\n3 2 7.0\n1 2 500\n3 3 99'),
    'symmetric Matrix Market': mtx('coordinate integer symmetric', '3 3 2\n2 1 1500\n3 2 7\n'),
    'dense Matrix Market': mtx('array real general', '3 3\n0\n1500\n0\n1500\n0\n7\n0\n7\n0\n'),
    'dense symmetric Matrix Market': mtx('array real symmetric', '3 3\n0\n1500\n0\n0\n7\n0\n'),
    METIS: '% note\n3 2 001\n2 1500\n1 1500 3 7\n2 7\n',
    'METIS with vertex weights': '3 2 11 2\n5 5 2 1500\n5 5 1 1500 3 7\n% note\n5 5 2 7',
    'METIS with tabs': '3\t2\t1\n2\t1500\n1\t1500\t3\t7\n2\t7\n',
    CSV: 'source,target,bytes\n0,1,1500\n1,0,1.5e3\n1,2,7\n2,1,7\n',
    'CSV without a header': '0, 1, 1500\n1,0,1500\n\n1,2,7 # note\n2,1,7',
    'CSV with tabs': '0\t1\t1500\n1\t0\t1500\n1\t2\t7\n2\t1\t7\n',
    'CSV from a spreadsheet':
      'Run 7;;\r\n"Bytes";"Target";"Source"\r\n1500,0;1;0\r\n1500;0;1\r\n7;2;1\r\n7;1;2\r\n;;\r\n',
  }),
)('%s is recognised and read', async (_, text) => {
  expect(await parse(text)).toEqual(EXPECTED);
});

test('entry i, j goes from rank i - 1 to rank j - 1, and keeps large counts', async () => {
  expect(await parse(mtx(GENERAL, '2 2 1\n2 1 9223372036854775807\n'))).toEqual({ '1>0': 2 ** 63 });
  expect(await parse(mtx('array real general', '2 2\n0\n5\n0\n0\n'))).toEqual({ '1>0': 5 });
});

test('an empty METIS line is an isolated vertex', async () => {
  expect(await parse('4 1\n3\n\n1\n')).toEqual({ '0>2': 1, '2>0': 1 });
});

test("structure reads a solver's matrix as unit edges", async () => {
  const file = fileOf('a.mtx', mtx('coordinate real symmetric', '2 2 2\n1 1 4\n2 1 -0.5\n'));
  expect(pairsOf(await loadTraffic([`${file},structure`]))).toEqual({ '0>1': 1, '1>0': 1 });
  await expect(loadTraffic([file])).rejects.toMatchObject({ line: 4, hint: expect.stringContaining(',structure') });
});

test.each([
  [mtx(GENERAL, '2 2 2\n1 2 5\n'), /f:4: .*ends after 1/],
  [mtx(GENERAL, '2 2 1\n1 2 5\n2 1 5\n'), /f:4: .*there are more/],
  [mtx(GENERAL, '2 2 1\n1 3 5\n'), /f:3: expected a column from 1 to 2/],
  [mtx(GENERAL, '2 2 1\n0 1 5\n'), /f:3: expected a row/],
  [mtx(GENERAL, '2 2 1\n1 2 NaN\n'), /f:3: expected a weight, found "NaN"/],
  [mtx(GENERAL, '2 2 1\n1 2\n'), /f:3: expected a weight, found the end/],
  [mtx(GENERAL, '2 2 1\n1 2 5 5\n'), /f:3: expected the end of the line/],
  [mtx(GENERAL, '2 3 0\n'), /f:2: .*square/],
  [mtx(GENERAL, '2 2 1000000000000\n'), /f:2: expected a number of entries/],
  ['3 2\n2\n1 3\n', /f:4: .*ends after 2/],
  ['2 2\n2\n1\n', /f:1: .*2 edges/],
  ['2 1 1\n2 -4\n1 -4\n', /f:2: .*negative/],
  ['0,1,5\n1,0,-5\n', /f:2: .*negative/],
  ['0,1,5\n1,x,5\n', /f:2: expected a rank/],
  ['0,1,5\n1,0\n', /f:2: expected a number of bytes/],
  ['0,1,1,500\n', /f:1: expected 3 columns/],
  ['0;1;1.500\n', /f:1: .*fraction or a number of thousands/],
  ['a,b,c\n0,1,5\n', /f:1: cannot tell the columns/],
  ['source,target,bytes\n', /found no rows/],
  ['', /found an empty file/],
])('%j is refused', async (text, message) => {
  await expect(parse(text)).rejects.toThrow(message);
});

test('a list of messages suits a job with more ranks, but not one with fewer', async () => {
  const file = fileOf('t.csv', '0,2,5\n');
  expect((await loadTraffic([file], 8)).ranks).toBe(8);
  await expect(loadTraffic([file], 2)).rejects.toThrow(/has 3 ranks, but the job has 2/);
});

test("Open MPI's monitoring output is read from a folder, a prefix, an archive or one file", async () => {
  const profile = (rank, peer) =>
    `# POINT TO POINT\nE\t${rank}\t${peer}\t${100 + rank} bytes\t2 msgs sent\t0,2\nI\t${rank}\t${peer}\t10 bytes\t1 msgs sent\n# OSC\n# COLLECTIVES\nC\t${rank}\t${peer}\t999 bytes\t1 msgs sent\nD\tMPI_COMM_WORLD\tprocs: 0,1\nA2A\t${rank}\t8 bytes\t1 msgs sent\n`;
  const folder = folderOf({
    'run/app.0.prof': profile(0, 1),
    'run/app.1.prof': profile(1, 0),
    all: profile(0, 1) + profile(1, 0),
  });
  execaSync('tar', ['czf', 'run.tar.gz', 'run'], { cwd: folder });
  for (const name of ['run', 'run/app', 'run.tar.gz', 'all']) {
    expect(pairsOf(await loadTraffic([join(folder, name)]))).toEqual({ '0>1': 110, '1>0': 111 });
  }
  await expect(loadTraffic([join(folder, 'run/app.0.prof')])).rejects.toThrow(
    /had 2 ranks, but this is the output of 1/,
  );
});

test('any traffic survives each format', async () => {
  const flows = fc.array(fc.tuple(fc.nat(9), fc.nat(9), fc.integer({ min: 1, max: 2 ** 31 - 1 })), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(flows, async (list) => {
      const expected = {};
      for (const [a, b, bytes] of list) if (a !== b) expected[`${a}>${b}`] = (expected[`${a}>${b}`] ?? 0) + bytes;
      expect(await parse(list.join('\n'))).toEqual(expected);
      const entries = list.map(([a, b, bytes]) => `${a + 1} ${b + 1} ${bytes}\n`).join('');
      expect(await parse(mtx(GENERAL, `10 10 ${list.length}\n${entries}`))).toEqual(expected);
    }),
  );
});
