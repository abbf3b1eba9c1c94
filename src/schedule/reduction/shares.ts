import type { Span } from '../form/spans.js';

/** Some parts of the vector, in order. */
export type Share = Span[];

export function unite(shares: readonly Share[]): Share {
  const united: Share = [];
  for (const { from, to } of shares.flat().sort((a, b) => a.from - b.from)) {
    const last = united.at(-1);
    if (last && last.to >= from) last.to = Math.max(last.to, to);
    else united.push({ from, to });
  }
  return united;
}

export function cutEvenly({ from, to }: Span, count: number): Share[] {
  const cutAt = (index: number): number => from + Math.floor(((to - from) * index) / count);
  return Array.from({ length: count }, (_, index) => [{ from: cutAt(index), to: cutAt(index + 1) }]);
}

/** Of a power of two items. Halving, nearest partner first, then keeps each rank's parts in one piece. */
export function bitReversed<Item>(items: readonly Item[]): Item[] {
  if (items.length === 1) return [...items];
  const [low, high] = [items.slice(0, items.length / 2), items.slice(items.length / 2)].map(bitReversed);
  return low.flatMap((item, index) => [item, high[index]]);
}
