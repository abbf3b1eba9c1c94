import type { RecordedTimes } from './profile.js';

const NANOSECONDS = 1e9;

/** No rank leaves these calls before all have come, so the rank that spends least in them has waited least. */
const SYNCHRONISING = new Set(['barrier', 'allreduce', 'allgather', 'alltoall', 'reduce-scatter']);

/** One `time` line. */
export interface TimeEntry {
  rank: number;
  communicator: number;
  kind: string;
  nanoseconds: number;
  waiting: number;
}

export interface CommunicatorTime {
  seconds: number;
  waiting: number;
}

/** Sums the lines by rank, kind and communicator. `sizeOf` gives a communicator's ranks, if they can be compared. */
export function sumTimes(
  entries: TimeEntry[],
  elapsedNanoseconds: Float64Array,
  sizeOf: (communicator: number) => number | undefined,
): { times: RecordedTimes; byCommunicator: Map<number, CommunicatorTime> } {
  const elapsed = elapsedNanoseconds.map((nanoseconds) => nanoseconds / NANOSECONDS);
  const counted = new Float64Array(elapsed.length);
  for (const { rank, nanoseconds } of entries) counted[rank] += nanoseconds / NANOSECONDS;
  // Sampling may give a rank that is always in MPI a little more than its elapsed time.
  const inMpi = counted.map((seconds, rank) => Math.min(seconds, elapsed[rank]));
  const waiting = new Float64Array(elapsed.length);
  const byKind = new Map<string, number>();
  const byCommunicator = new Map<number, CommunicatorTime>();
  const leastOf = leastTimes(entries, sizeOf);
  for (const entry of entries) {
    const { rank, kind, communicator, nanoseconds } = entry;
    const scale = counted[rank] > 0 ? inMpi[rank] / counted[rank] / NANOSECONDS : 0;
    const waited = scale * Math.max(entry.waiting, nanoseconds - leastOf(entry));
    const total = byCommunicator.get(communicator) ?? { seconds: 0, waiting: 0 };
    byCommunicator.set(communicator, { seconds: total.seconds + scale * nanoseconds, waiting: total.waiting + waited });
    byKind.set(kind, (byKind.get(kind) ?? 0) + scale * nanoseconds);
    waiting[rank] = Math.min(inMpi[rank], waiting[rank] + waited);
  }
  return { times: { elapsed, inMpi, waiting, byKind: Object.fromEntries(byKind) }, byCommunicator };
}

/** The most of an entry that can be transfer, as far as the other ranks of its communicator show. */
function leastTimes(
  entries: TimeEntry[],
  sizeOf: (communicator: number) => number | undefined,
): (entry: TimeEntry) => number {
  const keyOf = ({ communicator, kind }: TimeEntry): string => `${communicator} ${kind}`;
  const groups = new Map<string, { least: number; ranks: number }>();
  for (const entry of entries.filter(({ kind }) => SYNCHRONISING.has(kind))) {
    const { least, ranks } = groups.get(keyOf(entry)) ?? { least: entry.nanoseconds, ranks: 0 };
    groups.set(keyOf(entry), { least: Math.min(least, entry.nanoseconds), ranks: ranks + 1 });
  }
  return (entry) => {
    const group = groups.get(keyOf(entry));
    return group && group.ranks === sizeOf(entry.communicator) ? group.least : entry.nanoseconds;
  };
}
