// Runs a schedule on a ledger of names in place of bytes. A send finishes only together with its receive, as a
// synchronous one does. A step must itself wait for each step that wrote what it reads, so one order stands for all.
import { bucketsOf } from '../../support/arrays.js';
import { IntList } from '../../support/int-list.js';
import type { Collective } from '../collective.js';
import { BlockLedger } from './block-ledger.js';
import type { Ledger } from './ledger.js';
import { pairSteps, ranksOfSteps, ScheduleFault } from './pairing.js';
import { checkReadiness } from './readiness.js';
import { ReductionLedger } from './reduction-ledger.js';
import { COPY, isMessage, type Schedule, SEND } from './schedule.js';

/** A schedule that is known to be right, with what was learnt in running it. */
export interface CheckedSchedule {
  schedule: Schedule;
  collective: Collective;
  rankOf: Int32Array;
  /** For each step, the longest chain of messages that ends with it. */
  depth: Int32Array;
  /** The block in each segment. */
  blockOf: Int32Array;
  /** For a reduction: whether it combines the ranks in their order, as an operation that does not commute needs. */
  keepsOrder?: boolean;
}

/**
 * Throws a `ScheduleFault` unless every slot gets its block, nothing else is touched, and nothing can hang. A reduction
 * must count each contribution once, and give all ranks the same bits.
 */
export function check(schedule: Schedule, collective: Collective): CheckedSchedule {
  if (schedule.stepStart.length !== collective.ranks + 1) throw new ScheduleFault('it is for another number of ranks');
  return new Rehearsal(schedule, collective).run();
}

class Rehearsal {
  private readonly rankOf: Int32Array;
  private readonly depth: Int32Array;
  private readonly blockOf: Int32Array;
  private readonly ledger: Ledger;

  constructor(
    private readonly schedule: Schedule,
    private readonly collective: Collective,
  ) {
    this.rankOf = ranksOfSteps(schedule);
    this.depth = new Int32Array(schedule.kind.length);
    this.blockOf = new Int32Array(schedule.place.length);
    this.ledger = new (collective.reduction ? ReductionLedger : BlockLedger)(schedule, collective, this.rankOf);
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
          throw this.ledger.fault(step, 'waits for a step that is not before it');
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
      if (!isMessage(kind[step])) this.stayInRank(step);
      else if (!started[other]) continue;
      else {
        this.transfer(kind[step] === SEND ? step : other, kind[step] === SEND ? other : step);
        release(other);
      }
      release(step);
    }
    if (ready.length < kind.length)
      throw this.ledger.fault(started.indexOf(0), 'never starts a step: the ranks are deadlocked');
    if (schedule.isOneSided) checkReadiness(schedule, rankOf, partner);
    return { schedule, collective, rankOf, depth, blockOf, keepsOrder: this.ledger.close() };
  }

  private transfer(send: number, receive: number): void {
    const { segmentStart } = this.schedule;
    const count = segmentStart[send + 1] - segmentStart[send];
    if (count !== segmentStart[receive + 1] - segmentStart[receive])
      throw this.ledger.fault(receive, 'expects a message of another length');
    this.depth[send] = Math.max(this.depth[send], this.depth[receive]) + 1;
    this.depth[receive] = this.depth[send];
    this.ledger.begin(send);
    for (let index = 0; index < count; index++)
      this.move(send, segmentStart[send] + index, receive, segmentStart[receive] + index);
  }

  private stayInRank(step: number): void {
    const { segmentStart, kind } = this.schedule;
    const group = kind[step] === COPY ? 2 : 3;
    if ((segmentStart[step + 1] - segmentStart[step]) % group !== 0) throw this.ledger.fault(step, 'copies to nowhere');
    this.ledger.begin(step);
    for (let segment = segmentStart[step]; segment < segmentStart[step + 1]; segment += group) {
      if (kind[step] === COPY) this.move(step, segment, step, segment + 1);
      else this.combine(step, segment);
    }
  }

  private move(reader: number, source: number, writer: number, destination: number): void {
    this.checkParts(writer, source, destination);
    this.blockOf[source] = this.ledger.move(reader, source, writer, destination);
    this.blockOf[destination] = this.blockOf[source];
  }

  private combine(step: number, left: number): void {
    this.checkParts(step, left, left + 1);
    this.checkParts(step, left, left + 2);
    this.ledger.combine(step, left);
  }

  private checkParts(step: number, given: number, taken: number): void {
    const { from, to, divisions } = this.schedule;
    const isPart = from[given] >= 0 && from[given] < to[given] && to[given] <= divisions;
    if (!isPart || from[given] !== from[taken] || to[given] !== to[taken])
      throw this.ledger.fault(step, 'takes another part of a block than it is given');
  }
}
