import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileOf, folderOf } from '../helpers/index.js';
import { BOMBS, filesOf, linesFor } from './bombs.js';
import { LOADERS } from './loaders.js';

test.each(BOMBS)('%s is refused', async (_, kind, make, message) => {
  const load = async () => LOADERS[kind](join(folderOf(filesOf(make())), 'f'));
  await expect(load()).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });
});

test('gzipped traffic of a million ranks loads, though it is larger than any file may always be', async () => {
  const ranks = 10 ** 6;
  const entries = linesFor(ranks, (rank) => `${rank + 1} ${((rank + 1) % ranks) + 1} 1048576`.padEnd(36));
  const text = `%%MatrixMarket matrix coordinate integer general\n${ranks} ${ranks} ${ranks}\n${entries}`;
  const { targets } = await LOADERS.traffic(fileOf('f', gzipSync(text, { level: 1 })));
  expect([targets.length, targets[0], targets.at(-1)]).toEqual([ranks, 1, 0]);
});

test('the hosts that scontrol repeats on every spine count once', async () => {
  const leaves = linesFor(10, (leaf) => `SwitchName=l${leaf} Level=0 Nodes=r${leaf}n[1-1000]`);
  const spines = linesFor(2000, (spine) => `SwitchName=s${spine} Level=1 Nodes=r[0-9]n[1-1000] Switches=l[0-9]`);
  expect((await LOADERS.fabric(fileOf('f', leaves + spines))).adapters).toHaveLength(10_000);
});

test('a file of comments may be included many times', async () => {
  const folder = folderOf({ f: 'Include a\nInclude a\nSwitchName=s Nodes=n1', a: 'Include b\nInclude b', b: '# none' });
  expect([...(await LOADERS.fabric(join(folder, 'f'))).hosts.keys()]).toEqual(['n1']);
});
