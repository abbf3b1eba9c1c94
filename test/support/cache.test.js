import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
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

describe('a cache that is over its size', () => {
  const KILOBYTE = 'x'.repeat(1000);
  /** Stores an entry as another process would have, some minutes ago. */
  function storeOld(root, folder, name, minutes) {
    const cache = new Cache(root);
    const time = Date.now() / 1000 - 60 * minutes;
    utimesSync(cache.store(folder, name, KILOBYTE), time, time);
    return cache;
  }
  const limited = (root, bytes) => new Cache(root, undefined, 'cache', bytes);
  const namesIn = (root, folder) => readdirSync(join(root, folder)).sort();

  test('drops what was used least recently, and no more than it must', () => {
    const root = folderOf();
    for (const [minutes, name] of ['c', 'b', 'a'].entries()) storeOld(root, 'plans', name, 10 + minutes);
    const cache = limited(root, 3500);
    cache.find('plans', 'a');
    cache.store('plans', 'd', KILOBYTE);
    expect(namesIn(root, 'plans')).toEqual(['a', 'c', 'd']);
  });

  test('keeps what is compiled, the profiles, and the files of a launch that is under way', () => {
    const root = folderOf();
    for (const folder of ['runtimes', 'profiles', 'hostfiles']) storeOld(root, folder, 'old', 10);
    storeOld(root, 'hostfiles', 'fresh', 0);
    limited(root, 0).store('hostfiles', 'own', KILOBYTE);
    expect(['runtimes', 'profiles', 'hostfiles'].map((folder) => namesIn(root, folder))).toEqual([
      ['old'],
      ['old'],
      ['fresh', 'own'],
    ]);
  });

  test('keeps the files of a job until its process or its time has ended', () => {
    const root = folderOf();
    const { pid: ended } = spawnSync('true');
    storeOld(root, 'runtime-plans', 'running', 10).holdUsed(process.ppid, Date.now() + 60_000);
    storeOld(root, 'runtime-plans', 'ended', 10).holdUsed(ended, Date.now() + 60_000);
    const elsewhere = (name, until) => {
      storeOld(root, 'runtime-plans', name, 10);
      const hold = { owner: `00000000-${ended}`, until, entries: [`runtime-plans/${name}`] };
      new Cache(root).store('holds', name, JSON.stringify(hold));
    };
    elsewhere('far', Date.now() + 60_000);
    elsewhere('overdue', Date.now() - 1);
    limited(root, 0).store('plans', 'new', KILOBYTE);
    expect([namesIn(root, 'runtime-plans'), namesIn(root, 'holds').length]).toEqual([['far', 'running'], 2]);
  });
});
