import { IntList } from '../../support/int-list.js';
import type { Schedule } from './schedule.js';

/** Writes down a schedule, rank by rank and step by step. */
export class Steps {
  private readonly stepStart = new IntList();
  private readonly scratchSlots = new IntList();
  private readonly kind: IntList;
  private readonly peer: IntList;
  private readonly tag: IntList;
  private readonly segmentStart: IntList;
  private readonly place: IntList;
  private readonly from: IntList;
  private readonly to: IntList;
  private readonly needStart: IntList;
  private readonly needs: IntList;
  /** For each step, the last one that was found to need it. */
  private readonly neededBy: IntList;

  /** The counts are guesses. */
  constructor(steps = 0, segments = 0) {
    const lists = (count: number, room: number): IntList[] => Array.from({ length: count }, () => new IntList(room));
    [this.kind, this.peer, this.tag, this.segmentStart, this.needStart, this.neededBy] = lists(6, steps + 1);
    [this.place, this.from, this.to, this.needs] = lists(4, segments);
    this.stepStart.push(0);
  }

  /** Starts a step, to which the segments and needs that follow belong. */
  begin(kind: number, peer = 0, tag = 0): number {
    this.peer.push(peer);
    this.tag.push(tag);
    this.segmentStart.push(this.place.length);
    this.needStart.push(this.needs.length);
    this.neededBy.push(-1);
    return this.kind.push(kind);
  }

  addSegment(place: number, from: number, to: number): void {
    this.place.push(place);
    this.from.push(from);
    this.to.push(to);
  }

  addNeed(step: number): void {
    const current = this.kind.length - 1;
    if (this.neededBy.items[step] === current) return;
    this.neededBy.items[step] = current;
    this.needs.push(step);
  }

  endRank(scratchSlots: number): void {
    this.scratchSlots.push(scratchSlots);
    this.stepStart.push(this.kind.length);
  }

  finish(rounds: number, divisions: number): Schedule {
    this.segmentStart.push(this.place.length);
    this.needStart.push(this.needs.length);
    return {
      rounds,
      divisions,
      scratchSlots: this.scratchSlots.view(),
      stepStart: this.stepStart.view(),
      kind: this.kind.view(),
      peer: this.peer.view(),
      tag: this.tag.view(),
      segmentStart: this.segmentStart.view(),
      place: this.place.view(),
      from: this.from.view(),
      to: this.to.view(),
      needStart: this.needStart.view(),
      needs: this.needs.view(),
    };
  }
}
