import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { selectNodes } from '../../src/index.ts';
import { WARNINGS, warning } from '../../src/support/warnings.ts';
import { fabricOf, read } from '../helpers/index.js';

test('every warning of the table is given somewhere', () => {
  const files = readdirSync('src', { recursive: true }).filter((path) => /(?<!warnings)\.ts$/.test(path));
  const source = files.map((path) => read(join('src', path))).join('\n');
  expect(Object.keys(WARNINGS).filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test("a user's text in a warning stays text", () => {
  expect(warning('no-libsplace', { reason: '$& {wanted}', wanted: 'recorded' })).toMatchObject({
    cause: '$& {wanted}',
    effect: 'nothing is recorded',
  });
});

test('a program that uses the library still hears of warnings through degrade', async () => {
  const heard = [];
  const notices = { inform() {}, degrade: (...words) => heard.push(words) };
  await selectNodes({ fabric: await fabricOf('SwitchName=s Nodes=a'), count: 1, available: ['a', 'b'], notices });
  expect(heard).toEqual([['topology does not have b', 'those are not chosen']]);
});
