import { expect, test } from 'vitest';
import { loadTraffic, openPattern } from '../../src/pattern/pattern.ts';
import { fileOf, folderOf, pairsOf } from '../helpers/index.js';

/** Names and pids fall as the ranks rise, so neither gives the order. */
function record(worker, id, members, perf) {
  const header = { id, rank: members.indexOf(worker), n_ranks: members.length, nnodes: 2 };
  const metadata = { inspector_output_format_version: 'v4.0', hostname: worker < 2 ? 'b' : 'a', pid: 90 - worker };
  return `${JSON.stringify({ header, metadata, ...perf })}\n`;
}
const ALL = [0, 1, 2, 3];
const collective = (id, members, coll, bytes) =>
  members.map((worker) => record(worker, id, members, { coll_perf: { coll, coll_msg_size_bytes: bytes } }));
const message = (worker, p2p, peer) =>
  record(worker, '0x1', ALL, { p2p_perf: { p2p, p2p_peer: peer, p2p_msg_size_bytes: 7 } });
const ring = (bytes) => ({ '0>1': bytes, '1>2': bytes, '2>3': bytes, '3>0': bytes });
const WORLD = collective('0x1', ALL, 'AllReduce', 100);
const load = async (lines) => pairsOf(await loadTraffic([fileOf('run.log', lines.join(''))]));

test.each([
  ['AllReduce', 150],
  ['AllGather', 300],
  ['ReduceScatter', 300],
  ['Broadcast', 75],
])('%s of 100 bytes sends %i round the ring', async (name, bytes) => {
  expect(await load(collective('0x1', ALL, name, 100))).toEqual(ring(bytes));
});

test('a folder has a log for each process, and a send counts once', async () => {
  const logs = Object.fromEntries(WORLD.map((line, worker) => [`host-pid${90 - worker}.log`, line]));
  const folder = folderOf({ ...logs, 'p2p.log': message(0, 'Send', 2) + message(2, 'Recv', 0), 'job.log': 'done' });
  expect(pairsOf(await loadTraffic([folder]))).toEqual({ ...ring(150), '0>2': 7 });
});

test('records may be spread over lines', async () => {
  expect(await load(WORLD.map((line) => `${JSON.stringify(JSON.parse(line), null, 2)}\n`))).toEqual(ring(150));
});

test('without a communicator of all processes, ranks follow from the others', async () => {
  const pair = (a, b, bytes) => collective(`0x${a}${b}`, [a, b], 'AllReduce', bytes);
  const lines = [pair(2, 3, 2), pair(1, 3, 4), pair(0, 1, 1), pair(0, 2, 3)].flat();
  expect(await load(lines)).toEqual({ '0>1': 1, '1>0': 1, '2>3': 2, '3>2': 2, '0>2': 3, '2>0': 3, '1>3': 4, '3>1': 4 });
  expect((await openPattern(fileOf('run.log', lines.join(''))).parse()).note).toContain('ranks are inferred');
});

test.each([
  [WORLD.slice(0, 3), 'no record of rank 3'],
  [[...WORLD, WORLD[0].slice(0, 60)], 'run.log:5: the record is cut short'],
  [[...WORLD, WORLD[0].replace('"pid":90', '"pid":7')], 'run.log:5: an earlier record has other processes'],
  [[WORLD[0].replace(':100', ':-1')], 'run.log:1: expected a whole number in coll_perf.coll_msg_size_bytes'],
  [[message(0, 'Send', 4)], 'run.log:1: p2p_peer is 4'],
])('bad logs are refused: %#', async (lines, cause) => {
  await expect(load(lines)).rejects.toThrow(cause);
});
