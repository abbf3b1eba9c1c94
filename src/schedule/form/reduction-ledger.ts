// Runs a reduction on expressions in place of numbers. Equal expressions have one name, so two ranks have the same bits
// exactly if they have the same name.
import { RESULT_PLACE, resultSpan } from '../collective.js';
import { Ledger } from './ledger.js';
import { ScheduleFault } from './pairing.js';
import { joinSpans, type Span, Spans } from './spans.js';

interface Content extends Span {
  /** Those below the number of ranks are the ranks' own contributions. */
  expression: number;
  writer: number;
  wasRead: boolean;
}

const MOST_EXPRESSIONS = 2 ** 26;

export class ReductionLedger extends Ledger {
  private readonly contents = new Map<number, Spans<Content>>();
  private readonly names = new Map<number, number>();
  private readonly operands: [left: number, right: number][] = [];

  move(reader: number, source: number, writer: number, destination: number): number {
    for (const content of this.read(reader, source)) this.write(writer, destination, content);
    return 0;
  }

  combine(step: number, left: number): void {
    const { place } = this.schedule;
    const [right, result] = [left + 1, left + 2];
    const isInPlace = place[result] === place[right] && place[right] > 0;
    const lefts = new Spans(this.read(step, left));
    if (isInPlace && this.held(step, right).some(({ wasRead }) => wasRead))
      throw this.fault(step, 'combines into a place that is also read');
    for (const second of this.read(step, right)) {
      for (const first of lefts.within(second)) {
        const content = { ...first, expression: this.nameOf(first.expression, second.expression) };
        this.write(step, result, content, isInPlace);
      }
    }
  }

  close(): boolean {
    const { collective, schedule } = this;
    const results = new Set<number>();
    let shared: string | undefined;
    for (let rank = 0; rank < collective.ranks; rank++) {
      const wanted = resultSpan(collective, rank, schedule.divisions);
      if (wanted === undefined) continue;
      const held = this.contents.get(this.placeStart[rank] + RESULT_PLACE)?.all ?? [];
      if (!covers(held, wanted)) throw new ScheduleFault(`rank ${rank} leaves a part of its result unfilled`);
      const parts = joinSpans(held, (a, b) => a.expression === b.expression);
      for (const { expression } of parts) results.add(expression);
      if (collective.reduction?.isScattered) continue;
      const bits = parts.map(({ to, expression }) => `${to} ${expression}`).join();
      shared ??= bits;
      if (bits !== shared) throw new ScheduleFault(`rank ${rank} works its result out in another order than rank 0`);
    }
    return [...results].map((expression) => this.countsInOrder(expression)).every(Boolean);
  }

  /** Throws unless each rank's contribution is in it once. */
  private countsInOrder(expression: number): boolean {
    const { ranks } = this.collective;
    const isCounted = new Uint8Array(ranks);
    let counted = 0;
    let isInOrder = true;
    for (let stack = [expression], next = stack.pop(); next !== undefined; next = stack.pop()) {
      if (next >= ranks) {
        const [left, right] = this.operands[next - ranks];
        stack.push(right, left);
        continue;
      }
      if (isCounted[next]++) throw new ScheduleFault(`the contribution of rank ${next} is counted twice`);
      if (next !== counted++) isInOrder = false;
    }
    if (counted < ranks) throw new ScheduleFault(`the contribution of rank ${isCounted.indexOf(0)} is not counted`);
    return isInOrder;
  }

  private nameOf(left: number, right: number): number {
    const key = left * MOST_EXPRESSIONS + right;
    const name = this.names.get(key) ?? this.collective.ranks + this.operands.push([left, right]) - 1;
    this.names.set(key, name);
    return name;
  }

  private held(step: number, segment: number): Content[] {
    return this.contents.get(this.placeOf(step, segment))?.within(this.spanOf(segment)) ?? [];
  }

  private read(step: number, segment: number): Content[] {
    const span = this.spanOf(segment);
    if (this.schedule.place[segment] === 0)
      return [{ ...span, expression: this.rankOf(step), writer: -1, wasRead: true }];
    const held = this.held(step, segment);
    if (!covers(held, span)) throw this.fault(step, 'reads a place that is not filled');
    for (const content of held) {
      this.checkWaits(step, content.writer);
      content.wasRead = true;
    }
    return held;
  }

  private write(step: number, segment: number, { from, to, expression }: Content, isInPlace = false): void {
    const { collective, schedule } = this;
    if (schedule.place[segment] === 0) throw this.fault(step, 'writes to its send buffer');
    const wanted = resultSpan(collective, this.rankOf(step), schedule.divisions);
    if (schedule.place[segment] === RESULT_PLACE && wanted && (from < wanted.from || to > wanted.to))
      throw this.fault(step, 'writes beyond its result');
    const place = this.placeOf(step, segment);
    const spans = this.contents.get(place) ?? new Spans();
    if (!isInPlace && spans.within({ from, to }).length > 0) throw this.fault(step, 'writes a place twice');
    spans.put({ from, to, expression, writer: step, wasRead: false });
    this.contents.set(place, spans);
  }

  private spanOf(segment: number): Span {
    return { from: this.schedule.from[segment], to: this.schedule.to[segment] };
  }
}

function covers(spans: readonly Span[], { from, to }: Span): boolean {
  return spans.reduce((parts, span) => parts + span.to - span.from, 0) === to - from;
}
