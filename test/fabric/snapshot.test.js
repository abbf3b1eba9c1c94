import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadFabric, readFabric } from '../../src/fabric/read-fabric.ts';
import { openSnapshot, sealSnapshot } from '../../src/fabric/snapshot/envelope.ts';
import { writeSnapshot } from '../../src/fabric/snapshot/snapshot.ts';
import { fabricOf, fileOf, fixture, SMALL, SMALL_FLAGS, splace, splaceJson } from '../helpers/index.js';
import { degraded } from '../helpers/problems.js';

const snapshot = writeSnapshot(await loadFabric(SMALL.topology, SMALL.routes));
const load = (stored) => readFabric({ topology: { name: 'saved', stored } });
const withoutPlaces = (fabric) => ({ ...fabric, origin: '', tables: fabric.tables && { ...fabric.tables, file: '' } });

function changed(change) {
  const copy = Buffer.from(snapshot);
  change(copy);
  return copy;
}

function redescribed(change) {
  const parts = openSnapshot({ name: '', stored: snapshot });
  const description = JSON.parse(parts.description);
  change(description);
  return sealSnapshot({ ...parts, description: Buffer.from(JSON.stringify(description)) });
}

test.each([
  ['degraded', degraded],
  ['irregular', await loadFabric(fixture('fabric/irregular/ibnetdiscover.txt'), fixture('fabric/irregular/ibroute'))],
  ['a tree', await loadFabric('slurm/one-machine/topology.conf')],
  ['blocks', await fabricOf('BlockName=a Nodes=n[1-2]\nBlockName=b Nodes=n[3-4]\nBlockSizes=2,4')],
  ['flat', await fabricOf('- topology: all\n  flat: true')],
])('a snapshot of %s holds the whole fabric', async (_, fabric) => {
  expect(withoutPlaces(await load(gzipSync(writeSnapshot(fabric))))).toEqual(withoutPlaces(fabric));
});

test('a snapshot under any name gives the plan of the raw dumps', async () => {
  const file = fileOf('saved.txt', 'old');
  await splace(['fabric', 'export', ...SMALL_FLAGS, '--format', 'snapshot', '-o', file]);
  const job = ['plan', '-N', '16', '--ntasks-per-node', '4', '--pattern', 'stencil:4x4x4'];
  expect(await splaceJson([...job, '--topology', file])).toEqual(await splaceJson([...job, ...SMALL_FLAGS]));
});

test('a snapshot that is cut anywhere is refused', async () => {
  for (let length = 'splace-fabric'.length; length < snapshot.length; length++) {
    await expect(load(snapshot.subarray(0, length))).rejects.toThrow('saved: damaged snapshot: it is cut short');
  }
});

test.each([
  [/has version 2, and this splace reads version 1/, changed((bytes) => bytes.write('2', 14))],
  [/header claims 4294967295 bytes/, changed((bytes) => bytes.writeUInt32LE(2 ** 32 - 1, 16))],
  [/claims \d+ bytes, but it holds/, changed((bytes) => bytes.writeUInt32LE(2 ** 29, 20))],
  [/holds more than/, changed((bytes) => bytes.writeUInt32LE(0, 20))],
  [/checksum/, changed((bytes) => bytes.writeUInt32LE(0, bytes.length - 8))],
  [/"cables" is not valid/, redescribed(({ cables }) => cables.push({ ...cables[0], near: { switch: 99, port: 1 } }))],
  [/"switches" is not valid/, redescribed(({ switches }) => switches.push(null))],
  [/"tableLengths" is not valid/, redescribed(({ tableLengths }) => tableLengths.fill(2 ** 40))],
  [/expected 6 bytes of tables/, redescribed(({ tableLengths }) => tableLengths.fill(1))],
])('a bad snapshot is refused with %s', async (message, bytes) => {
  await expect(load(bytes)).rejects.toMatchObject({
    exitCode: 2,
    file: 'saved',
    message: expect.stringMatching(message),
  });
});
