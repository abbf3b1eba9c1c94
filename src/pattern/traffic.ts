import { checkLimit } from '../input/limits.js';
import { doubled } from '../support/arrays.js';

/**
 * Bytes sent between ranks, in compressed rows: rank `r` sends `bytes[e]` to `targets[e]` for each `e` from `start[r]`
 * up to `start[r + 1]`. A row names a target once, and never the rank itself.
 */
export interface Traffic {
  ranks: number;
  start: Int32Array;
  targets: Int32Array;
  bytes: Float64Array;
  /** Further bytes from every rank to every other. No placement changes where they flow, so they need no rows. */
  everyPair: number;
  /** The row-major grid that a description named. */
  dims?: number[];
}

/** Collects messages in any order and sums those between the same two ranks. */
export class TrafficBuilder {
  everyPair = 0;
  private count = 0;
  private sources: Int32Array;
  private targets: Int32Array;
  private bytes: Float64Array;

  constructor(expectedMessages = 0) {
    checkLimit('rank pairs', expectedMessages);
    const room = Math.max(1024, expectedMessages);
    this.sources = new Int32Array(room);
    this.targets = new Int32Array(room);
    this.bytes = new Float64Array(room);
  }

  add(source: number, target: number, bytes: number): void {
    if (source === target || bytes === 0) return;
    if (this.count === this.sources.length) this.grow();
    this.sources[this.count] = source;
    this.targets[this.count] = target;
    this.bytes[this.count++] = bytes;
  }

  addAll({ ranks, start, targets, bytes, everyPair }: Traffic): void {
    for (let rank = 0; rank < ranks; rank++) {
      for (let entry = start[rank]; entry < start[rank + 1]; entry++) this.add(rank, targets[entry], bytes[entry]);
    }
    this.everyPair += everyPair;
  }

  build(ranks: number): Traffic {
    const { count, sources } = this;
    const start = new Int32Array(ranks + 1);
    for (let entry = 0; entry < count; entry++) start[sources[entry] + 1]++;
    for (let rank = 0; rank < ranks; rank++) start[rank + 1] += start[rank];
    const traffic = {
      ranks,
      start,
      targets: new Int32Array(count),
      bytes: new Float64Array(count),
      everyPair: this.everyPair,
    };
    this.fillRows(traffic);
    return mergeRepeats(traffic);
  }

  private fillRows({ start, targets, bytes }: Traffic): void {
    const next = start.slice();
    for (let entry = 0; entry < this.count; entry++) {
      const slot = next[this.sources[entry]]++;
      targets[slot] = this.targets[entry];
      bytes[slot] = this.bytes[entry];
    }
  }

  private grow(): void {
    checkLimit('rank pairs', this.count + 1);
    this.sources = doubled(this.sources);
    this.targets = doubled(this.targets);
    this.bytes = doubled(this.bytes);
  }
}

export function noTraffic(ranks: number): Traffic {
  return new TrafficBuilder().build(ranks);
}

export function isSilent({ targets, everyPair }: Traffic): boolean {
  return targets.length === 0 && everyPair === 0;
}

/** The sum of several patterns, as traffic of `ranks` ranks. */
export function sumTraffic(parts: readonly Traffic[], ranks: number): Traffic {
  if (parts.length === 1 && parts[0].ranks === ranks) return parts[0];
  const builder = new TrafficBuilder();
  for (const part of parts) builder.addAll(part);
  return { ...builder.build(ranks), dims: parts.find(({ dims }) => dims)?.dims };
}

function mergeRepeats(traffic: Traffic): Traffic {
  const { ranks, start, targets, bytes } = traffic;
  const slotOf = new Int32Array(ranks).fill(-1);
  let size = 0;
  for (let rank = 0, entry = 0; rank < ranks; rank++) {
    const rowStart = size;
    for (const end = start[rank + 1]; entry < end; entry++) {
      const target = targets[entry];
      if (slotOf[target] >= rowStart) bytes[slotOf[target]] += bytes[entry];
      else {
        slotOf[target] = size;
        targets[size] = target;
        bytes[size++] = bytes[entry];
      }
    }
    start[rank + 1] = size;
  }
  if (size === targets.length) return traffic;
  return { ...traffic, targets: targets.slice(0, size), bytes: bytes.slice(0, size) };
}
