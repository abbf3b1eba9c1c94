// One rank's steps in a reduction. MPI combines into the right operand, so that is where a result stays unless a send may
// still be reading there. Finished parts go straight to the receive slot.
import { groupBy, sum } from '../../support/arrays.js';
import { type Collective, RESULT_PLACE, resultSpan } from '../collective.js';
import { JOINS_IN_ORDER, REPLACES } from './reduction-draft.js';
import { COMBINE, COPY, RECEIVE, SEND } from './schedule.js';
import { type Divisible, joinSpans, type Span, Spans } from './spans.js';
import type { Steps } from './steps.js';

/** A running result for some parts. */
class Subtotal implements Divisible<Subtotal> {
  constructor(
    public from: number,
    public to: number,
    readonly contributions: number,
    readonly lowestRank: number,
    public place: number,
    /** The rank's own step that put it there, or -1. */
    public writer: number,
    public wasSent = false,
  ) {}

  over(from: number, to: number): Subtotal {
    return new Subtotal(from, to, this.contributions, this.lowestRank, this.place, this.writer, this.wasSent);
  }
}

/** A message on its way. */
export interface Parcel {
  source: number;
  target: number;
  tag: number;
  role: number;
  pieces: Subtotal[];
}

interface Step {
  kind: number;
  peer: number;
  tag: number;
  segments: Subtotal[];
  read: Subtotal[];
}

export class ReducingRank {
  private readonly steps: Step[] = [];
  private readonly subtotals: Spans<Subtotal>;
  private readonly sentTo = new Map<number, number>();
  private readonly wanted?: Span;
  private readonly firstScratch: number;
  private nextPlace: number;

  constructor(
    private readonly rank: number,
    private readonly collective: Collective,
    divisions: number,
  ) {
    this.subtotals = new Spans([new Subtotal(0, divisions, 1, rank, 0, -1)]);
    this.wanted = resultSpan(collective, rank, divisions);
    this.firstScratch = this.wanted ? RESULT_PLACE + 1 : RESULT_PLACE;
    this.nextPlace = this.firstScratch;
  }

  send(target: number, role: number, parts: readonly Span[]): Parcel {
    const tag = this.sentTo.get(target) ?? 0;
    this.sentTo.set(target, tag + 1);
    const read: Subtotal[] = [];
    for (const { from, to } of parts) read.push(...this.subtotals.within(from, to));
    const segments = joinSpans(read, isSameRun);
    const pieces = joinSpans(read, isSameRun);
    for (const subtotal of read) subtotal.wasSent = true;
    this.steps.push({ kind: SEND, peer: target, tag, segments, read });
    return { source: this.rank, target, tag, role, pieces };
  }

  /** All that arrives in one round, which has one role. Pieces must cover the same parts, or none of the same. */
  receive(parcels: readonly Parcel[]): void {
    const [{ role }] = parcels;
    for (const { source, tag, pieces } of parcels) {
      for (const piece of pieces) {
        piece.writer = this.steps.length;
        piece.wasSent = false;
        piece.place = role === REPLACES && this.wants(piece) ? RESULT_PLACE : -1;
      }
      this.steps.push({ kind: RECEIVE, peer: source, tag, segments: pieces, read: [] });
    }
    const arriving = parcels.length === 1 ? parcels[0].pieces : parcels.flatMap(({ pieces }) => pieces);
    const alike = role === REPLACES ? [] : [...groupBy(arriving, ({ from }) => from).values()];
    for (const pieces of alike) this.landLast(pieces, role);
    for (const piece of arriving) {
      if (piece.place < 0) piece.place = this.nextPlace++;
      if (role === REPLACES) this.subtotals.put(piece);
    }
    this.addUp(alike.flatMap((pieces) => this.operandsWith(pieces, role)));
  }

  finish(steps: Steps): void {
    const { wanted } = this;
    const read = wanted
      ? this.subtotals.within(wanted.from, wanted.to).filter(({ place }) => place !== RESULT_PLACE)
      : [];
    const segments = read.flatMap((stray) => [stray, new Subtotal(stray.from, stray.to, 0, 0, RESULT_PLACE, -1)]);
    if (read.length > 0) this.steps.push({ kind: COPY, peer: 0, tag: 0, segments, read });
    for (const [number, step] of this.steps.entries()) {
      const first = steps.begin(step.kind, step.peer, step.tag) - number;
      for (const { place, from, to } of step.segments) steps.addSegment(place, from, to);
      for (const { writer } of step.read) if (writer >= 0) steps.addNeed(first + writer);
    }
    steps.endRank(this.nextPlace - this.firstScratch);
  }

  /** For each of the rank's own subtotals that these pieces meet, the operands from left to right. */
  private operandsWith(pieces: readonly Subtotal[], role: number): Subtotal[][] {
    return this.subtotals.within(pieces[0].from, pieces[0].to).map((own) => {
      const operands = [own, ...pieces.map((piece) => piece.over(own.from, own.to))];
      return role === JOINS_IN_ORDER ? operands.sort((a, b) => a.lowestRank - b.lowestRank) : operands;
    });
  }

  /** The rightmost operand of a finished result arrives in the receive slot. */
  private landLast(pieces: readonly Subtotal[], role: number): void {
    const [own, ...others] = this.subtotals.within(pieces[0].from, pieces[0].to);
    const contributions = own.contributions + sum(pieces.map((piece) => piece.contributions));
    if (others.length > 0 || contributions < this.collective.ranks || !this.wants(own)) return;
    const last = this.operandsWith(pieces, role)[0][pieces.length];
    const piece = pieces.find(({ lowestRank }) => lowestRank === last.lowestRank);
    if (piece) piece.place = RESULT_PLACE;
  }

  /** From the right, so that all ranks with the same operands get the same bits. */
  private addUp(sums: Subtotal[][]): void {
    for (let open = sums; open.length > 0; open = open.filter(({ length }) => length > 1)) {
      const step: Step = { kind: COMBINE, peer: 0, tag: 0, segments: [], read: [] };
      for (const operands of open) {
        const [left, right] = operands.splice(-2);
        const result = this.resultOf(left, right);
        step.segments.push(left, right, result);
        step.read.push(left, right);
        operands.push(result);
      }
      this.steps.push(step);
    }
    for (const [total] of sums) this.subtotals.put(total);
  }

  private resultOf(left: Subtotal, right: Subtotal): Subtotal {
    const contributions = left.contributions + right.contributions;
    const isFinished = contributions === this.collective.ranks && this.wants(right);
    const place = isFinished ? RESULT_PLACE : right.place > 0 && !right.wasSent ? right.place : this.nextPlace++;
    const lowestRank = Math.min(left.lowestRank, right.lowestRank);
    return new Subtotal(right.from, right.to, contributions, lowestRank, place, this.steps.length);
  }

  private wants({ from, to }: Span): boolean {
    return this.wanted !== undefined && from >= this.wanted.from && to <= this.wanted.to;
  }
}

function isSameRun(a: Subtotal, b: Subtotal): boolean {
  return a.place === b.place && a.contributions === b.contributions && a.lowestRank === b.lowestRank;
}
