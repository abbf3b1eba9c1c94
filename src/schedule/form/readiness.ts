// A put lands whether or not its target is ready. So each message of a one-sided schedule has a mailbox with two halves,
// which calls use in turn, and its sender must not begin call k + 2 before the target has emptied the half of call k.
// That is so if the sender cannot finish a call before some rank has begun it, and that rank is the target or cannot finish
// a call before the message has been taken. For it begins call k + 1 only after it has finished call k.
import { ScheduleFault } from './pairing.js';
import { RECEIVE, type Schedule, SEND } from './schedule.js';

/** Throws a `ScheduleFault` if a put could land on a message that has not been taken yet. */
export function checkReadiness(schedule: Schedule, rankOf: Int32Array, partner: Int32Array): void {
  const { stepStart, kind, peer } = schedule;
  const { heard, awaiters } = traceWaits(schedule, rankOf, partner);
  for (let rank = 0; rank + 1 < stepStart.length; rank++) {
    const begun = new Set(heard[rank]).add(rank);
    for (let step = stepStart[rank]; step < stepStart[rank + 1]; step++) {
      if (kind[step] !== SEND || begun.has(peer[step])) continue;
      if (!awaiters.get(partner[step])?.some((other) => begun.has(other)))
        throw new ScheduleFault(`rank ${rank} may put before rank ${peer[step]} is ready`);
    }
  }
}

interface Waits {
  /** For each rank, those that must have begun a call before it can finish. */
  heard: number[][];
  /** For a receive, the other ranks that cannot finish before it has. */
  awaiters: Map<number, number[]>;
}

/** A put finishes without its target, so only a receive makes a rank wait for another. */
function traceWaits(schedule: Schedule, rankOf: Int32Array, partner: Int32Array): Waits {
  const { stepStart, kind, needStart, needs } = schedule;
  const seenBy = new Int32Array(kind.length).fill(-1);
  const awaiters = new Map<number, number[]>();
  const heard = Array.from({ length: stepStart.length - 1 }, (_, rank) => {
    const ranks: number[] = [];
    const open = Array.from({ length: stepStart[rank + 1] - stepStart[rank] }, (_, index) => stepStart[rank] + index);
    for (let step = open.pop(); step !== undefined; step = open.pop()) {
      if (seenBy[step] === rank) continue;
      seenBy[step] = rank;
      for (let need = needStart[step]; need < needStart[step + 1]; need++) open.push(needs[need]);
      if (kind[step] !== RECEIVE) continue;
      open.push(partner[step]);
      ranks.push(rankOf[partner[step]]);
      if (rankOf[step] !== rank) awaiters.set(step, [...(awaiters.get(step) ?? []), rank]);
    }
    return ranks;
  });
  return { heard, awaiters };
}
