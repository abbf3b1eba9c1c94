// What a run's profile says about its time, and whether its traffic is that of another.
import { MEMORIES, type Profile } from '../pattern/profile/profile.js';
import type { Traffic } from '../pattern/traffic.js';
import { meanOf, sum } from '../support/arrays.js';
import { hashWords } from '../support/word-hash.js';
import type { Measurement } from './past-run.js';

/** A message costs about as much as this many bytes, so that a run of empty messages and barriers has a length too. */
const BYTES_A_MESSAGE = 256;

export function callsIn({ totals, collectives }: Profile): number {
  return sum([...Object.values(totals).map(({ messages }) => messages), ...collectives.map(({ calls }) => calls)]);
}

/** How much a run sent. It is what the program asked for, so no placement, schedule or library changes it. */
export function volumeOf({ totals, collectives }: Profile): number {
  return sum([
    ...Object.values(totals).map(({ bytes, messages }) => bytes + BYTES_A_MESSAGE * messages),
    ...collectives.map(({ bytes, calls, members }) => (bytes + BYTES_A_MESSAGE * calls) * members.length),
  ]);
}

export function measurementOf(profile: Profile): Measurement | undefined {
  const { times, library } = profile;
  if (times === undefined) return undefined;
  return {
    elapsed: meanOf(times.elapsed),
    inMpi: meanOf(times.inMpi),
    volume: volumeOf(profile),
    library: library ? `${library.name} ${library.version}`.trim() : 'unknown',
  };
}

export function shareInMpi({ elapsed, inMpi }: Measurement): number {
  return elapsed > 0 ? Math.min(1, inMpi / elapsed) : 0;
}

/** The share of the bytes that go elsewhere in one profile than in the other, from 0 to 1. Their lengths do not count. */
export function trafficChange(before: Profile, after: Profile): number {
  if (before.ranks !== after.ranks) return 1;
  // Where topologies were reordered in different ways, the same traffic has other pairs.
  if (reorderingOf(before) !== reorderingOf(after)) return 0;
  const totalBefore = bytesOf(before);
  const totalAfter = bytesOf(after);
  if (totalBefore === 0 || totalAfter === 0) return totalBefore === totalAfter ? 0 : 1;
  const common = (a: number, b: number): number => Math.min(a / totalBefore, b / totalAfter);
  const later = collectiveBytes(after);
  const kept = [
    ...MEMORIES.map((memory) => commonPairs(before.pairs[memory], after.pairs[memory], common)),
    ...[...collectiveBytes(before)].map(([name, bytes]) => common(bytes, later.get(name) ?? 0)),
  ];
  return Math.max(0, 1 - sum(kept));
}

function bytesOf(profile: Profile): number {
  return sum([...MEMORIES.map((memory) => sum(profile.pairs[memory].bytes)), ...collectiveBytes(profile).values()]);
}

function collectiveBytes({ collectives }: Profile): Map<string, number> {
  const hashes = new Map(
    [...new Set(collectives.map(({ members }) => members))].map((one) => [one, hashWords(1, one)]),
  );
  const totals = new Map<string, number>();
  for (const { operation, members, bytes } of collectives) {
    const name = `${operation} ${hashes.get(members)}`;
    const blocks = /^all(toall|gather)v?$/.test(operation) ? members.length ** 2 : members.length;
    totals.set(name, (totals.get(name) ?? 0) + bytes * blocks);
  }
  return totals;
}

function commonPairs(before: Traffic, after: Traffic, common: (before: number, after: number) => number): number {
  const row = new Float64Array(before.ranks);
  let total = 0;
  for (let rank = 0; rank < before.ranks; rank++) {
    for (let entry = before.start[rank]; entry < before.start[rank + 1]; entry++)
      row[before.targets[entry]] = before.bytes[entry];
    for (let entry = after.start[rank]; entry < after.start[rank + 1]; entry++)
      total += common(row[after.targets[entry]], after.bytes[entry]);
    for (let entry = before.start[rank]; entry < before.start[rank + 1]; entry++) row[before.targets[entry]] = 0;
  }
  return total;
}

function reorderingOf({ topologies }: Profile): string {
  const moved = topologies.filter(({ vertices }) => vertices.some(({ formerRank }, vertex) => formerRank !== vertex));
  const orders = moved.map(({ vertices }) =>
    hashWords(
      1,
      vertices.map(({ formerRank }) => formerRank),
    ),
  );
  return [...new Set(orders)].sort().join();
}
