/** The parts of a vector from `from` up to `to`. */
export interface Span {
  from: number;
  to: number;
}

/** What is known about the parts of a vector, as spans in order that do not overlap. */
export class Spans<Known extends Span> {
  constructor(readonly all: Known[] = []) {}

  /** Those in this range, after cutting any that reach beyond it. They may leave gaps. */
  within({ from, to }: Span): Known[] {
    return this.all.slice(this.cutAt(from), this.cutAt(to));
  }

  /** Replaces whatever was known about its parts. */
  put(span: Known): void {
    const first = this.cutAt(span.from);
    this.all.splice(first, this.cutAt(span.to) - first, span);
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
    all.splice(low, 1, { ...all[low], to: part }, { ...all[low], from: part });
    return low + 1;
  }
}

/** Makes one span of each run of neighbours that are alike. They must be in order. */
export function joinSpans<Known extends Span>(
  spans: readonly Known[],
  areAlike: (a: Known, b: Known) => boolean = () => true,
): Known[] {
  const joined: Known[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last?.to === span.from && areAlike(last, span)) joined[joined.length - 1] = { ...last, to: span.to };
    else joined.push(span);
  }
  return joined;
}
