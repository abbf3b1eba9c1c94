import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { linesOf, readSource } from '../../src/input/source.ts';

const TEXT = 'café 1\nb 2\n';
const utf16 = Buffer.from(`\ufeff${TEXT}`, 'utf16le');

test.each(
  Object.entries({
    'a byte-order mark': Buffer.from(`\ufeff${TEXT}`),
    'UTF-16LE': utf16,
    'UTF-16BE': Buffer.from(utf16).swap16(),
    'UTF-16 without a mark': utf16.subarray(2),
    'Latin-1': Buffer.from(TEXT, 'latin1'),
    CRLF: Buffer.from(TEXT.replaceAll('\n', '\r\n')),
    'CR alone': Buffer.from(TEXT.replaceAll('\n', '\r')),
    'no final newline': Buffer.from(TEXT.trim()),
    'colour codes and no-break spaces': Buffer.from(TEXT.replace('b 2', '\x1b[1;31mb\x1b[0m\u00a02')),
    gzip: gzipSync(utf16),
  }),
)('a file with %s reads like the clean one', (_, stored) => {
  expect([...linesOf({ name: 'f', stored })]).toEqual([
    { text: 'café 1', file: 'f', line: 1 },
    { text: 'b 2', file: 'f', line: 2 },
  ]);
});

test('a missing file and a cut gzip file are named', () => {
  expect(() => readSource('/no/such')).toThrow('/no/such: cannot read: no such file or directory');
  expect(() => [...linesOf({ name: 'f.gz', stored: gzipSync(TEXT).subarray(0, 15) })]).toThrow(
    /^f.gz: cannot decompress/,
  );
});
