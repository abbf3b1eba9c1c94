import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { fileOf, pairsOf } from '../helpers/index.js';

const parse = async (text, suffix = '') => pairsOf(await loadTraffic([fileOf('f', text) + suffix]));

test('row i, column j goes from rank i to rank j, whatever stands between the numbers', async () => {
  const matrices = fc.constantFrom(2, 4, 5, 9).chain((size) => {
    const length = { minLength: size, maxLength: size };
    return fc.array(fc.array(fc.oneof(fc.constant(0), fc.nat()), length), length);
  });
  await fc.assert(
    fc.asyncProperty(matrices, fc.constantFrom(' ', '   ', '\t', ',', ', ', ';'), async (rows, separator) => {
      const sent = rows.flatMap((row, from) =>
        row.flatMap((bytes, to) => (bytes && from !== to ? [[`${from}>${to}`, bytes]] : [])),
      );
      expect(await parse(rows.map((row) => row.join(separator)).join('\n'))).toEqual(Object.fromEntries(sent));
    }),
  );
});

test.each(
  Object.entries({
    'spaces and three ranks': '0 5 0\n0 0 7.5\n0 0 0\n',
    "NumPy's numbers and comment":
      '# bytes\n0.0e+00 5.0e+00 0.0e+00\n0.0e+00 0.0e+00 7.5e+00\n0.0e+00 0.0e+00 0.0e+00\n',
    "pandas' labels": ',0,1,2\n0,0,5,0\n1,0,0,7.5\n2,0,0,0\n',
    "pandas' labels between tabs": '\t0\t1\t2\n0\t0\t5\t0\n1\t0\t0\t7.5\n2\t0\t0\t0\n',
    'a title, names and decimal commas': 'Run 7;;;\r\nrank;a;b;c\r\na;0;5;0\r\nb;0;0;"7,5"\r\nc;0;0;0\r\n;;;\r\n',
  }),
)('a matrix with %s is read', async (_, text) => {
  expect(await parse(text)).toEqual({ '0>1': 5, '1>2': 7.5 });
});

test.each([',', ';', '\t'])('a 3 by 3 with %j is refused until the user says what it is', async (separator) => {
  const text = '0,1,9\n2,0,4\n0,0,0\n'.replaceAll(',', separator);
  await expect(parse(text)).rejects.toMatchObject({
    message: expect.stringMatching(/f:1: this could be a 3 by 3 matrix/),
    hint: expect.stringContaining('f,matrix'),
  });
  expect(await parse(text, ',matrix')).toEqual({ '0>1': 1, '0>2': 9, '1>0': 2, '1>2': 4 });
  expect(await parse(`${['source', 'target', 'bytes'].join(separator)}\n${text}`)).toEqual({ '0>1': 9, '2>0': 4 });
});

test.each([
  ['three messages', '0,1,5\n1,2,6\n2,0,7\n', { '0>1': 5, '1>2': 6, '2>0': 7 }],
  ['a list with four columns', `src,dst,bytes,calls\n${'0,1,5,1\n'.repeat(4)}`, { '0>1': 20 }],
  ['a list whose header is a comment', `# src,dst,bytes,calls\n${'0,1,5,1\n'.repeat(4)}`, { '0>1': 20 }],
  ['a METIS graph', '2 1 11\n5 2 7\n5 1 7\n', { '0>1': 7, '1>0': 7 }],
  ['a matrix with entries too large for ranks', '0,1e9,0\n0,0,0\n0,0,0\n', { '0>1': 1e9 }],
])('%s is known for what it is, though square', async (_, text, pairs) => {
  expect(await parse(text)).toEqual(pairs);
});

test("a matrix states its ranks, and may be a solver's", async () => {
  await expect(loadTraffic([fileOf('f', '0 1\n0 0\n')], 3)).rejects.toThrow(/has 2 ranks, but the job has 3/);
  expect(await parse('4,-1,0\n0,4,0\n0,0,4\n', ',matrix,structure')).toEqual({ '0>1': 1 });
});

test.each([
  ['0 1 2 3\n1 0 2 3\n', /f:2: the matrix has 4 columns, but ends after 2 rows/],
  ['0,1,2,3\n'.repeat(5), /f:5: the matrix has 4 columns, but more rows/],
  ['0 1 2 3\n1 0 2\n', /f:2: expected 4 columns, found 3/],
  ['0,1,2,3\n1,,2,3\n', /f:2: expected a number of bytes/],
  ['NaN,5,2,3\n5,0,2,3\n', /f:1: expected a number of bytes, found "NaN"/],
  ['0 1\n-1 0\n', /f:2: .*negative/],
  ['0;1.500\n1;0\n', /f:1: .*fraction or a number of thousands/],
  [',a,b,c\na,0,1,1\nc,1,1,0\nb,1,0,1\n', /f:3: expected the row of "b"/],
  ['0 1 5\n1 2 6\n2 0 7\n', /f:1: this could be a 3 by 3/],
  ['5,1,9\n1,5,2\n9,2,5\n', /f:1: this could be a 3 by 3/],
])('%j is refused', async (text, message) => {
  await expect(parse(text)).rejects.toThrow(message);
});
