// Runs a schedule on the names of blocks in place of their bytes. A send finishes only together with its receive, as a
// synchronous one does. A step must itself wait for each step that wrote what it reads, so one order stands for all.
import { bucketsOf } from '../../support/arrays.js';
import { IntList } from '../../support/int-list.js';
import type { Collective } from '../collective.js';
import { pairSteps, ranksOfSteps, ScheduleFault } from './pairing.js';
import { COPY, type Schedule, SEND } from './schedule.js';
import { Writes } from './writes.js';

/** A schedule that is known to be right, with what was learnt in running it. */
export interface CheckedSchedule {
  schedule: Schedule;
  collective: Collective;
  rankOf: Int32Array;
  /** For each step, the longest chain of messages that ends with it. */
  depth: Int32Array;
  /** The block in each segment. */
  blockOf: Int32Array;
}

/** Throws a `ScheduleFault` unless every slot gets its block, nothing else is touched, and nothing can hang. */
export function check(schedule: Schedule, collective: Collective): CheckedSchedule {
  if (schedule.stepStart.length !== collective.ranks + 1) throw new ScheduleFault('it is for another number of ranks');
  return new Rehearsal(schedule, collective).run();
}

class Rehearsal {
  private readonly rankOf: Int32Array;
  private readonly depth: Int32Array;
  private readonly blockOf: Int32Array;
  /** Places are numbered through all ranks here. */
  private readonly placeStart: Int32Array;
  private readonly content: Int32Array;
  private readonly filled: Int32Array;
  private readonly writes: Writes;
  private readonly neededBy: Int32Array;

  constructor(
    private readonly schedule: Schedule,
    private readonly collective: Collective,
  ) {
    const { ranks, blockStart, slotStart } = collective;
    this.rankOf = ranksOfSteps(schedule);
    this.depth = new Int32Array(schedule.kind.length);
    this.neededBy = new Int32Array(schedule.kind.length).fill(-1);
    this.blockOf = new Int32Array(schedule.place.length);
    this.placeStart = new Int32Array(ranks + 1);
    for (let rank = 0, scratch = 0; rank < ranks; rank++) {
      scratch += schedule.scratchSlots[rank];
      this.placeStart[rank + 1] = blockStart[rank + 1] + slotStart[rank + 1] + scratch;
    }
    this.content = new Int32Array(this.placeStart[ranks]).fill(-1);
    this.filled = new Int32Array(this.placeStart[ranks]);
    this.writes = new Writes(this.placeStart[ranks], schedule.place.length >> 1);
  }

  run(): CheckedSchedule {
    const { schedule, collective, rankOf, depth, blockOf } = this;
    const { kind, needStart, needs, stepStart } = schedule;
    const partner = pairSteps(schedule, rankOf);
    const waiting = kind.map((_, step) => needStart[step + 1] - needStart[step]);
    const needer = new Int32Array(needs.length);
    const ready = new IntList(kind.length);
    for (let step = 0; step < kind.length; step++) {
      for (let need = needStart[step]; need < needStart[step + 1]; need++) {
        if (needs[need] >= step || needs[need] < stepStart[rankOf[step]])
          throw this.fault(step, 'waits for a step that is not before it');
        needer[need] = step;
      }
      if (waiting[step] === 0) ready.push(step);
    }
    const followers = bucketsOf(needs, kind.length);
    const release = (step: number): void => {
      for (let index = followers.start[step]; index < followers.start[step + 1]; index++) {
        const next = needer[followers.members[index]];
        depth[next] = Math.max(depth[next], depth[step]);
        if (--waiting[next] === 0) ready.push(next);
      }
    };
    const started = new Uint8Array(kind.length);
    for (let index = 0; index < ready.length; index++) {
      const step = ready.items[index];
      const other = partner[step];
      started[step] = 1;
      if (kind[step] === COPY) this.copy(step);
      else if (!started[other]) continue;
      else {
        this.transfer(kind[step] === SEND ? step : other, kind[step] === SEND ? other : step);
        release(other);
      }
      release(step);
    }
    if (ready.length < kind.length)
      throw this.fault(started.indexOf(0), 'never starts a step: the ranks are deadlocked');
    this.checkSlots();
    return { schedule, collective, rankOf, depth, blockOf };
  }

  private transfer(send: number, receive: number): void {
    const { segmentStart } = this.schedule;
    const count = segmentStart[send + 1] - segmentStart[send];
    if (count !== segmentStart[receive + 1] - segmentStart[receive])
      throw this.fault(receive, 'expects a message of another length');
    this.depth[send] = Math.max(this.depth[send], this.depth[receive]) + 1;
    this.depth[receive] = this.depth[send];
    this.noteNeeds(send);
    for (let index = 0; index < count; index++)
      this.move(send, segmentStart[send] + index, receive, segmentStart[receive] + index);
  }

  private copy(step: number): void {
    const { segmentStart } = this.schedule;
    if ((segmentStart[step + 1] - segmentStart[step]) % 2 !== 0) throw this.fault(step, 'copies to nowhere');
    this.noteNeeds(step);
    for (let segment = segmentStart[step]; segment < segmentStart[step + 1]; segment += 2)
      this.move(step, segment, step, segment + 1);
  }

  private noteNeeds(step: number): void {
    const { needStart, needs } = this.schedule;
    for (let need = needStart[step]; need < needStart[step + 1]; need++) this.neededBy[needs[need]] = step;
  }

  private move(reader: number, source: number, writer: number, destination: number): void {
    const { from, to, divisions } = this.schedule;
    const isPart = from[source] >= 0 && from[source] < to[source] && to[source] <= divisions;
    if (!isPart || from[source] !== from[destination] || to[source] !== to[destination])
      throw this.fault(writer, 'takes another part of a block than it is given');
    const block = this.read(reader, source);
    this.write(writer, destination, block);
    this.blockOf[source] = block;
    this.blockOf[destination] = block;
  }

  private read(step: number, segment: number): number {
    const { writes, schedule } = this;
    const { blockStart } = this.collective;
    const rank = this.rankOf[step];
    const place = this.placeOf(step, segment);
    const own = blockStart[rank] + schedule.place[segment];
    if (own < blockStart[rank + 1]) return own;
    let missing = schedule.to[segment] - schedule.from[segment];
    for (let write = writes.first(place); write >= 0 && missing > 0; write = writes.previous.items[write]) {
      const overlap = writes.overlap(write, schedule.from[segment], schedule.to[segment]);
      if (overlap > 0 && this.neededBy[writes.step.items[write]] !== step)
        throw this.fault(step, 'reads a place without waiting for it');
      missing -= overlap;
    }
    if (missing > 0) throw this.fault(step, 'reads a place that is not filled');
    return this.content[place];
  }

  private write(step: number, segment: number, block: number): void {
    const { writes, schedule, content } = this;
    const { blockStart, slotStart, wanted } = this.collective;
    const rank = this.rankOf[step];
    const place = this.placeOf(step, segment);
    const slot = slotStart[rank] + schedule.place[segment] - (blockStart[rank + 1] - blockStart[rank]);
    if (slot < slotStart[rank]) throw this.fault(step, 'writes to its send buffer');
    if ((slot < slotStart[rank + 1] && wanted[slot] !== block) || (content[place] >= 0 && content[place] !== block))
      throw this.fault(step, 'puts a block in the wrong place');
    for (let write = writes.first(place); write >= 0; write = writes.previous.items[write])
      if (writes.overlap(write, schedule.from[segment], schedule.to[segment]) > 0)
        throw this.fault(step, 'writes a place twice');
    content[place] = block;
    this.filled[place] += schedule.to[segment] - schedule.from[segment];
    writes.add(place, step, schedule.from[segment], schedule.to[segment]);
  }

  private placeOf(step: number, segment: number): number {
    const [rank, local] = [this.rankOf[step], this.schedule.place[segment]];
    if (local < 0 || this.placeStart[rank] + local >= this.placeStart[rank + 1])
      throw this.fault(step, 'uses a place that it does not have');
    return this.placeStart[rank] + local;
  }

  private checkSlots(): void {
    const { ranks, blockStart, slotStart } = this.collective;
    for (let rank = 0; rank < ranks; rank++) {
      const first = this.placeStart[rank] + blockStart[rank + 1] - blockStart[rank];
      for (let slot = 0; slot < slotStart[rank + 1] - slotStart[rank]; slot++)
        if (this.filled[first + slot] !== this.schedule.divisions)
          throw new ScheduleFault(`rank ${rank} leaves receive slot ${slot} unfilled`);
    }
  }

  private fault(step: number, cause: string): ScheduleFault {
    return new ScheduleFault(`rank ${this.rankOf[step]} ${cause}`);
  }
}
