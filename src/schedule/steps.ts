import { IntList } from '../support/int-list.js';
import type { Schedule } from './schedule.js';

/** Writes down a schedule, rank by rank and step by step. */
export class Steps {
  private readonly stepStart = new IntList();
  private readonly scratchSlots = new IntList();
  private readonly kind = new IntList();
  private readonly peer = new IntList();
  private readonly tag = new IntList();
  private readonly segmentStart = new IntList();
  private readonly place = new IntList();
  private readonly from = new IntList();
  private readonly to = new IntList();
  private readonly needStart = new IntList();
  private readonly needs = new IntList();
  /** For each step, the last one that was found to need it. */
  private readonly neededBy = new IntList();

  constructor() {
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
