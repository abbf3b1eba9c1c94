// Rounds in which no rank sends or receives twice (Hoefler and Träff, 2009; Hoefler and Schneider, 2012). The second paper
// colours greedily; senders and receivers form a bipartite graph, so we need only as many rounds as the highest degree.
// With `weighted`, heavy edges are cut into parts of about one size first, so that no round waits for one long message.

import { bucketsOf, inverse, largest, range } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import type { Exchange } from '../neighbourhood/exchange.js';

const MOST_PARTS = 8;
/** Each number up to MOST_PARTS divides it. */
const DIVISIONS = 840;

interface Part {
  source: number;
  target: number;
  block: number;
  from: number;
  to: number;
}

export const colouring: Algorithm<Exchange> = (options) => {
  const isWeighted = options.flag('weighted');
  return (exchange, { layout: { nodeOf } }) => {
    const draft = new Draft(exchange.ranks, isWeighted ? DIVISIONS : 1);
    const parts = cutEdges(exchange, draft.divisions);
    const colourOf = colourEdges(parts, exchange.ranks);
    const leaving = new Int32Array(largest(colourOf) + 1);
    for (const [index, { source, target }] of parts.entries())
      if (nodeOf[source] !== nodeOf[target]) leaving[colourOf[index]]++;
    const roundOf = inverse(range(leaving.length).sort((a, b) => leaving[b] - leaving[a] || a - b));
    draft.pacing = 'sends';
    for (const [index, { source, target, block, from, to }] of parts.entries())
      draft.send(roundOf[colourOf[index]], source, target, block, from, to);
    return draft;
  };
};

/** In order of the distance ahead, which gives a complete graph its usual shifts. */
function cutEdges(
  { ranks, graph: { sources, targets }, blockOf, weights = new Float64Array() }: Exchange,
  divisions: number,
): Part[] {
  const heaviest = largest(weights);
  const unit = Math.max(
    heaviest / MOST_PARTS,
    weights.reduce((least, weight) => (weight > 0 ? Math.min(least, weight) : least), heaviest),
  );
  const { members } = bucketsOf(
    targets.map((target, edge) => (target - sources[edge] + ranks) % ranks),
    ranks,
  );
  return [...members].flatMap((edge) => {
    const [source, target, block] = [sources[edge], targets[edge], blockOf[edge]];
    if (source === target || (targets[edge - 1] === target && blockOf[edge - 1] === block)) return [];
    const count = divisions === 1 ? 1 : Math.round(weights[block] / unit) || 1;
    return Array.from({ length: count }, (_, part) => ({
      source,
      target,
      block,
      from: (part * divisions) / count,
      to: ((part + 1) * divisions) / count,
    }));
  });
}

/** König's method: where no colour is free at both ends, swap two colours along their path from the receiver. */
function colourEdges(parts: Part[], ranks: number): Int32Array {
  const colourOf = new Int32Array(parts.length);
  const edgesAt = Array.from({ length: 2 * ranks }, (): number[] => []);
  const freeAt = (vertex: number): number => {
    let colour = 0;
    while ((edgesAt[vertex][colour] ?? -1) >= 0) colour++;
    return colour;
  };
  const paint = (edge: number, colour: number, owner: number): void => {
    edgesAt[parts[edge].source][colour] = owner;
    edgesAt[ranks + parts[edge].target][colour] = owner;
    colourOf[edge] = colour;
  };
  for (const [edge, { source, target }] of parts.entries()) {
    const [wanted, spare] = [freeAt(source), freeAt(ranks + target)];
    const path: number[] = [];
    for (let next = edgesAt[ranks + target][wanted] ?? -1; next >= 0; ) {
      path.push(next);
      next =
        (path.length % 2 === 1 ? edgesAt[parts[next].source][spare] : edgesAt[ranks + parts[next].target][wanted]) ??
        -1;
    }
    for (const other of path) paint(other, colourOf[other], -1);
    for (const other of path) paint(other, wanted + spare - colourOf[other], other);
    paint(edge, wanted, edge);
  }
  return colourOf;
}
