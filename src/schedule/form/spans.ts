/** The parts of a vector from `from` up to `to`. */
export interface Span {
  from: number;
  to: number;
}

/** Something that is known about a span, and so about any piece of it. */
export interface Divisible<Self> extends Span {
  over(from: number, to: number): Self;
}

/** What is known about the parts of a vector, as spans in order that do not overlap. */
export class Spans<Known extends Divisible<Known>> {
  constructor(readonly all: Known[] = []) {}

  /** Those in this range, after cutting any that reach beyond it. They may leave gaps. */
  within(from: number, to: number): Known[] {
    return this.all.slice(this.cutAt(from), this.cutAt(to));
  }

  /** Replaces whatever was known about its parts. */
  put(span: Known): void {
    const first = this.cutAt(span.from);
    const count = this.cutAt(span.to) - first;
    if (count === 1 || first === this.all.length) this.all[first] = span;
    else this.all.splice(first, count, span);
  }

  /** Returns the index of the first span from that part on. */
  private cutAt(part: number): number {
    const { all } = this;
    let low = 0;
    for (let high = all.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (all[middle].to <= part) low = middle + 1;
      else high = middle;
    }
    if (low === all.length || all[low].from >= part) return low;
    all.splice(low, 1, all[low].over(all[low].from, part), all[low].over(part, all[low].to));
    return low + 1;
  }
}

/** Makes one new span of each run of neighbours that are alike. They must be in order. */
export function joinSpans<Known extends Divisible<Known>>(
  spans: readonly Known[],
  areAlike: (a: Known, b: Known) => boolean,
): Known[] {
  const joined: Known[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last?.to === span.from && areAlike(last, span)) last.to = span.to;
    else joined.push(span.over(span.from, span.to));
  }
  return joined;
}
