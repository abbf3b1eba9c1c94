import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Cache } from '../../src/support/cache.ts';
import { folderOf, read } from '../helpers/index.js';

const writing = (text) => async (folder) => writeFileSync(join(folder, 'tool'), text, { mode: 0o755 });

test('of two builds at once, both use the file of the first to finish', async () => {
  const cache = new Cache(folderOf());
  let inode;
  const path = await cache.build('helpers', 'tool', async (folder) => {
    inode = statSync(await cache.build('helpers', 'tool', writing('quick'))).ino;
    await writing('slow')(folder);
  });
  expect([read(path), statSync(path).ino, readdirSync(dirname(path))]).toEqual(['quick', inode, ['tool']]);
  expect(cache.findIntact('helpers', 'tool')).toBe(path);
});

test.each([
  ['is damaged', (path) => writeFileSync(path, 'ol')],
  ['can no longer be run', (path) => chmodSync(path, 0o644)],
  ['others can write to', (path) => chmodSync(path, 0o777)],
  ['the caller wants replaced', () => {}, { replaces: true }],
])('a build replaces an entry that %s', async (_, spoil, options) => {
  const cache = new Cache(folderOf());
  spoil(await cache.build('helpers', 'tool', writing('old')));
  await cache.build('helpers', 'tool', writing('new'), options);
  expect(read(cache.findIntact('helpers', 'tool'))).toBe('new');
});

test('storing other content replaces an entry, and leaves no draft', () => {
  const cache = new Cache(folderOf());
  cache.store('plans', 'entry', 'old');
  const path = cache.store('plans', 'entry', 'new');
  expect([read(path), readdirSync(dirname(path))]).toEqual(['new', ['entry']]);
});
