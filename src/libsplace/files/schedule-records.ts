import { fingerprintOn } from '../../pattern/fingerprint.js';
import type { ScheduleSet } from '../../plan/plan.js';
import { decodeSchedule } from '../../schedule/form/encode.js';
import { COLLECTIVE_NAMES } from '../../schedule/names.js';
import { hashWords } from '../../support/word-hash.js';
import type { TrialResult } from './trial-result.js';

const NAME_BYTES = 32;
const NO_END = 0xffffffff;
const FORCED = 1;
const ONE_SIDED_FORCED = 2;

/** The records of one set for each of its ranks: that which says when to use which schedule, and the schedules. */
export function recordsOfSet(
  set: ScheduleSet,
  number: number,
  members: readonly number[],
): (rank: number) => { set: number[]; schedules: ArrayLike<number>[] } {
  const variantOf = (algorithm: string): number => set.variants.findIndex((variant) => variant.algorithm === algorithm);
  const choices = [
    COLLECTIVE_NAMES.indexOf(set.collective),
    set.root,
    Number(set.hasOneSize),
    (set.isForced ? FORCED : 0) | (set.oneSided?.isForced ? ONE_SIDED_FORCED : 0),
    variantOf(set.irregular),
    ...set.ranges.flatMap(({ upTo = NO_END, algorithm }) => [upTo, variantOf(algorithm)]),
  ];
  const variants = [...set.variants, ...(set.oneSided?.variants ?? [])].map(({ algorithm, steps }, variant) => {
    const name = Buffer.alloc(NAME_BYTES);
    name.write(algorithm.replace(/[^\w,=-]/g, ''), 0, NAME_BYTES - 1);
    return {
      head: [number, variant, ...new Int32Array(name.buffer, name.byteOffset, NAME_BYTES / 4)],
      slices: decodeSchedule(steps),
    };
  });
  const fingerprint = fingerprintOn(set.fingerprint, members);
  return (rank) => ({
    set: [...fingerprint, number, members.length, rank, ...choices],
    schedules: variants.map(({ head, slices }) => [...head, ...(slices[rank] ?? [])]),
  });
}

/** The records for the verdicts that are about this set. */
export function recordsOfVerdicts(
  set: ScheduleSet,
  members: readonly number[],
  verdicts: readonly TrialResult[],
): number[][] {
  const [own] = verdicts.length === 0 ? [] : fingerprintOn(set.fingerprint, members);
  return verdicts
    .filter(({ communicator, collective }) => communicator === own && collective === set.collective)
    .map(({ algorithm, sizeClass, scheduleWins }) => [
      own,
      COLLECTIVE_NAMES.indexOf(set.collective),
      hashWords(1, Buffer.from(algorithm)),
      sizeClass,
      Number(scheduleWins),
    ]);
}
