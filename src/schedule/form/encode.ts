// A schedule as the words that the runtime reads, and those as text for the plan. `docs/runtime-files.md` has the format.
import { largest } from '../../support/arrays.js';
import { IntList } from '../../support/int-list.js';
import type { CheckedSchedule } from './check.js';
import { isDirect, usesScratch } from './schedule.js';

const DIRECT = 1;
const USES_SCRATCH = 2;
const USES_DATATYPES = 4;
const REDUCES = 8;
const KEEPS_ORDER = 16;
const ONE_SIDED = 32;

/** Each rank's words with their count in front, seven bits to a byte, in base 64. Only a checked schedule can be had so. */
export function encodeSchedule({ schedule, collective, keepsOrder }: CheckedSchedule): string {
  const { stepStart, segmentStart, needStart, divisions } = schedule;
  const { blockStart, slotStart } = collective;
  const common = [
    divisions,
    (isDirect(schedule) ? DIRECT : 0) |
      (schedule.isOneSided ? ONE_SIDED : 0) |
      (usesScratch(schedule) ? USES_SCRATCH : 0) |
      (schedule.usesDatatypes ? USES_DATATYPES : 0) |
      (collective.reduction ? REDUCES : 0) |
      (keepsOrder ? KEEPS_ORDER : 0),
    largest(schedule.tag) + 1,
  ];
  const words = new IntList(
    8 * collective.ranks + 5 * schedule.kind.length + schedule.place.length + schedule.needs.length,
  );
  for (let rank = 0; rank < collective.ranks; rank++) {
    const head = words.push(0);
    const places = [
      blockStart[rank + 1] - blockStart[rank],
      slotStart[rank + 1] - slotStart[rank],
      schedule.scratchSlots[rank],
    ];
    for (const word of [...common, ...places, stepStart[rank + 1] - stepStart[rank]]) words.push(word);
    for (let step = stepStart[rank]; step < stepStart[rank + 1]; step++) {
      words.push(schedule.kind[step]);
      words.push(schedule.peer[step]);
      words.push(schedule.tag[step]);
      words.push(segmentStart[step + 1] - segmentStart[step]);
      words.push(needStart[step + 1] - needStart[step]);
      for (let segment = segmentStart[step]; segment < segmentStart[step + 1]; segment++) {
        words.push(schedule.place[segment]);
        if (divisions === 1) continue;
        words.push(schedule.from[segment]);
        words.push(schedule.to[segment]);
      }
      for (let need = needStart[step]; need < needStart[step + 1]; need++)
        words.push(schedule.needs[need] - stepStart[rank]);
    }
    words.items[head] = words.length - head - 1;
  }
  return compress(words.view()).toString('base64');
}

/** The words of each rank. */
export function decodeSchedule(text: string): Int32Array[] {
  const bytes = Buffer.from(text, 'base64');
  const list = new IntList(bytes.length);
  for (let index = 0, word = 0, shift = 0; index < bytes.length; index++) {
    word |= (bytes[index] & 0x7f) << shift;
    shift += 7;
    if (bytes[index] >= 0x80) continue;
    list.push(word);
    word = 0;
    shift = 0;
  }
  const words = list.view();
  const slices: Int32Array[] = [];
  for (let at = 0; at < words.length; at += 1 + (words[at] >>> 0))
    slices.push(words.subarray(at + 1, at + 1 + words[at]));
  return slices;
}

function compress(words: Int32Array): Buffer {
  const bytes = Buffer.allocUnsafe(5 * words.length);
  let length = 0;
  for (let index = 0; index < words.length; index++) {
    let word = words[index];
    for (; word >= 0x80; word >>>= 7) bytes[length++] = (word & 0x7f) | 0x80;
    bytes[length++] = word;
  }
  return bytes.subarray(0, length);
}
