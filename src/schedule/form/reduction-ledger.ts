// Runs a reduction on expressions in place of numbers. Equal expressions have one name, so two ranks have the same bits
// exactly if they have the same name.
import { RESULT_PLACE, resultSpan } from '../collective.js';
import { Ledger } from './ledger.js';
import { ScheduleFault } from './pairing.js';
import { type Divisible, joinSpans, Spans } from './spans.js';

class Content implements Divisible<Content> {
  constructor(
    public from: number,
    public to: number,
    /** Those below the number of ranks are the ranks' own contributions. */
    readonly expression: number,
    readonly writer: number,
    public wasRead = false,
  ) {}

  over(from: number, to: number): Content {
    return new Content(from, to, this.expression, this.writer, this.wasRead);
  }
}

const MOST_EXPRESSIONS = 2 ** 26;

export class ReductionLedger extends Ledger {
  private readonly contents = new Array<Spans<Content> | undefined>(this.placeStart[this.collective.ranks]);
  private readonly names = new Map<number, number>();
  private readonly operands: [left: number, right: number][] = [];

  move(reader: number, source: number, writer: number, destination: number): number {
    for (const { from, to, expression } of joinSpans(this.read(reader, source), areEqual))
      this.write(destination, new Content(from, to, expression, writer));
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
      for (const first of lefts.within(second.from, second.to)) {
        const expression = this.nameOf(first.expression, second.expression);
        this.write(result, new Content(first.from, first.to, expression, step), isInPlace);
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
      const held = this.contents[this.placeStart[rank] + RESULT_PLACE]?.all ?? [];
      if (!covers(held, wanted.from, wanted.to))
        throw new ScheduleFault(`rank ${rank} leaves a part of its result unfilled`);
      const parts = joinSpans(held, areEqual);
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
    const { from, to } = this.schedule;
    return this.contents[this.placeOf(step, segment)]?.within(from[segment], to[segment]) ?? [];
  }

  private read(step: number, segment: number): Content[] {
    const { from, to, place } = this.schedule;
    if (place[segment] === 0) return [new Content(from[segment], to[segment], this.rankOf(step), -1)];
    const held = this.held(step, segment);
    if (!covers(held, from[segment], to[segment])) throw this.fault(step, 'reads a place that is not filled');
    for (const content of held) {
      this.checkWaits(step, content.writer);
      content.wasRead = true;
    }
    return held;
  }

  private write(segment: number, content: Content, isInPlace = false): void {
    const { collective, schedule } = this;
    const { from, to, writer: step } = content;
    if (schedule.place[segment] === 0) throw this.fault(step, 'writes to its send buffer');
    const isResult = schedule.place[segment] === RESULT_PLACE;
    const wanted = isResult ? resultSpan(collective, this.rankOf(step), schedule.divisions) : undefined;
    if (wanted && (from < wanted.from || to > wanted.to)) throw this.fault(step, 'writes beyond its result');
    const place = this.placeOf(step, segment);
    const spans = this.contents[place];
    if (spans === undefined) this.contents[place] = new Spans([content]);
    else if (isInPlace || spans.within(from, to).length === 0) spans.put(content);
    else throw this.fault(step, 'writes a place twice');
  }
}

function areEqual(a: Content, b: Content): boolean {
  return a.expression === b.expression;
}

function covers(contents: readonly Content[], from: number, to: number): boolean {
  return contents.reduce((parts, content) => parts + content.to - content.from, 0) === to - from;
}
