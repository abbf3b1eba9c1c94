// Turns a reduction's messages into steps. MPI combines into the right operand, so that is where a result stays unless a
// send may still be reading there. Finished parts go straight to the receive slot.
import { bucketsOf, groupBy, largest, sum } from '../../support/arrays.js';
import { type Collective, RESULT_PLACE, resultSpan } from '../collective.js';
import type { Draft } from './draft.js';
import { JOINS_IN_ORDER, REPLACES } from './reduction-draft.js';
import { COMBINE, COPY, RECEIVE, type Schedule, SEND } from './schedule.js';
import { joinSpans, type Span, Spans } from './spans.js';
import { Steps } from './steps.js';

/** A rank's running result for some parts. */
interface Subtotal extends Span {
  place: number;
  /** The rank's own step that put it there, or -1. */
  writer: number;
  contributions: number;
  lowestRank: number;
  wasSent: boolean;
}

interface Step {
  kind: number;
  peer: number;
  tag: number;
  segments: (Span & { place: number })[];
  needs: number[];
}

interface Piece extends Subtotal {
  role: number;
}

export function lowerReduction(draft: Draft, collective: Collective): Schedule {
  const { messages, pieces, ranks, divisions } = draft;
  const states = Array.from({ length: ranks }, (_, rank) => new RankState(rank, collective, divisions));
  const rounds = bucketsOf(messages.round.view(), largest(messages.round.view()) + 1);
  const contents = bucketsOf(pieces.message.view(), messages.round.length);
  const piecesOf = (message: number): (Span & { role: number })[] =>
    Array.from(contents.members.subarray(contents.start[message], contents.start[message + 1]), (piece) => ({
      role: pieces.block.items[piece],
      from: pieces.from.items[piece],
      to: pieces.to.items[piece],
    }));
  for (let round = 0; round + 1 < rounds.start.length; round++) {
    const sent = Array.from(rounds.members.subarray(rounds.start[round], rounds.start[round + 1]), (message) => {
      const source = messages.source.items[message];
      const target = messages.target.items[message];
      return { source, target, ...states[source].send(target, piecesOf(message)) };
    });
    for (const [target, arriving] of groupBy(sent, (message) => message.target)) states[target].receive(arriving);
  }
  const steps = new Steps();
  for (const state of states) state.finish(steps);
  return steps.finish(new Set(messages.round.view()).size, divisions);
}

class RankState {
  private readonly steps: Step[] = [];
  private readonly subtotals: Spans<Subtotal>;
  private readonly sentTo = new Map<number, number>();
  private readonly wanted?: Span;
  private readonly firstScratch: number;
  private nextPlace: number;

  constructor(
    rank: number,
    private readonly collective: Collective,
    divisions: number,
  ) {
    const input = { from: 0, to: divisions, place: 0, writer: -1, contributions: 1, lowestRank: rank, wasSent: false };
    this.subtotals = new Spans([input]);
    this.wanted = resultSpan(collective, rank, divisions);
    this.firstScratch = this.wanted ? RESULT_PLACE + 1 : RESULT_PLACE;
    this.nextPlace = this.firstScratch;
  }

  send(peer: number, pieces: (Span & { role: number })[]): { tag: number; carried: Piece[] } {
    const tag = this.sentTo.get(peer) ?? 0;
    this.sentTo.set(peer, tag + 1);
    const read = pieces.flatMap((piece) =>
      this.subtotals.within(piece).map((subtotal) => {
        subtotal.wasSent = true;
        return { ...subtotal, role: piece.role };
      }),
    );
    const carried = joinSpans(read, (a, b) => a.place === b.place && a.role === b.role && isSameSum(a, b));
    this.steps.push({ kind: SEND, peer, tag, segments: carried, needs: read.map(({ writer }) => writer) });
    return { tag, carried: carried.map((piece) => ({ ...piece })) };
  }

  /** All that arrives in one round. Pieces that are to be combined must cover the same parts, or none of the same. */
  receive(messages: readonly { source: number; tag: number; carried: Piece[] }[]): void {
    const arriving = messages.flatMap(({ carried }) => carried);
    const joining = groupBy(
      arriving.filter(({ role }) => role !== REPLACES),
      ({ from }) => from,
    );
    for (const piece of arriving) piece.place = this.landingOf(piece, joining.get(piece.from) ?? []);
    for (const { source, tag, carried } of messages) {
      for (const piece of carried) Object.assign(piece, { writer: this.steps.length, wasSent: false });
      this.steps.push({ kind: RECEIVE, peer: source, tag, segments: carried, needs: [] });
    }
    for (const piece of arriving) if (piece.role === REPLACES) this.subtotals.put({ ...piece });
    const sums = [...joining.values()].flatMap((pieces) =>
      this.subtotals.within(pieces[0]).map((own) => operandsOf(own, pieces)),
    );
    // From the right, so that all ranks with the same operands get the same bits.
    for (let open = sums; open.length > 0; open = open.filter(({ length }) => length > 1)) {
      const step: Step = { kind: COMBINE, peer: 0, tag: 0, segments: [], needs: [] };
      for (const operands of open) operands.push(this.combine(step, operands.splice(-2)));
      this.steps.push(step);
    }
    for (const [total] of sums) this.subtotals.put(total);
  }

  finish(steps: Steps): void {
    const strays = this.wanted ? this.subtotals.within(this.wanted).filter(({ place }) => place !== RESULT_PLACE) : [];
    const segments = strays.flatMap((subtotal) => [subtotal, { ...subtotal, place: RESULT_PLACE }]);
    if (strays.length > 0)
      this.steps.push({ kind: COPY, peer: 0, tag: 0, segments, needs: strays.map(({ writer }) => writer) });
    for (const [number, { kind, peer, tag, segments, needs }] of this.steps.entries()) {
      const first = steps.begin(kind, peer, tag) - number;
      for (const { place, from, to } of segments) steps.addSegment(place, from, to);
      for (const need of needs) if (need >= 0) steps.addNeed(first + need);
    }
    steps.endRank(this.nextPlace - this.firstScratch);
  }

  private landingOf(piece: Piece, fellows: Piece[]): number {
    const endsThere = (own: Subtotal): boolean => {
      const operands = operandsOf(own, fellows);
      const isLast = operands[operands.length - 1].lowestRank === piece.lowestRank;
      return isLast && sum(operands.map(({ contributions }) => contributions)) === this.collective.ranks;
    };
    const isResult = this.wants(piece) && (piece.role === REPLACES || this.subtotals.within(piece).every(endsThere));
    return isResult ? RESULT_PLACE : this.nextPlace++;
  }

  private combine(step: Step, [left, right]: Subtotal[]): Subtotal {
    const { from, to } = right;
    const contributions = left.contributions + right.contributions;
    const isResult = contributions === this.collective.ranks && this.wants(right);
    const place = isResult ? RESULT_PLACE : right.place > 0 && !right.wasSent ? right.place : this.nextPlace++;
    step.segments.push(left, right, { place, from, to });
    step.needs.push(left.writer, right.writer);
    const lowestRank = Math.min(left.lowestRank, right.lowestRank);
    return { from, to, place, writer: this.steps.length, contributions, lowestRank, wasSent: false };
  }

  private wants({ from, to }: Span): boolean {
    return this.wanted !== undefined && from >= this.wanted.from && to <= this.wanted.to;
  }
}

/** From left to right, cut to the parts of the rank's own. */
function operandsOf(own: Subtotal, pieces: readonly Piece[]): Subtotal[] {
  const operands = [own, ...pieces].map((operand) => ({ ...operand, from: own.from, to: own.to }));
  return pieces[0].role === JOINS_IN_ORDER ? operands.sort((a, b) => a.lowestRank - b.lowestRank) : operands;
}

function isSameSum(a: Subtotal, b: Subtotal): boolean {
  return a.contributions === b.contributions && a.lowestRank === b.lowestRank;
}
