// Träff et al. (2016) ask for the fewest steps from which every distance can be summed, and leave the search open.
import type { Stepping } from './dimensional.js';

const MOST_TRIES = 20_000;

/** The smallest basis that a bounded search finds, or else powers of two. Each step is used at most once. */
export function additiveBasis(distances: number[]): Stepping {
  const reach = Math.max(0, ...distances.map(Math.abs));
  const choices = Array.from({ length: reach }, (_, index) => [index + 1, -index - 1]).flat();
  const budget = { tries: MOST_TRIES };
  let steps = [distances, powersOfTwo(distances)].sort((a, b) => a.length - b.length)[0];
  for (let size = Math.ceil(Math.log2(distances.length + 1)); size < steps.length; size++)
    steps = search(distances, choices, size, [], budget) ?? steps;
  const sums = sumsOf(steps);
  return { steps, use: (distance) => sums.get(distance) ?? [] };
}

function search(
  distances: number[],
  choices: number[],
  size: number,
  chosen: number[],
  budget: { tries: number },
): number[] | undefined {
  if (chosen.length === size) {
    budget.tries -= 1 + ((2 ** size) >> 4);
    const sums = sumsOf(chosen);
    return distances.every((distance) => sums.has(distance)) ? chosen : undefined;
  }
  for (let index = 0; index < choices.length && budget.tries > 0; index++) {
    const found = search(distances, choices.slice(index + 1), size, [...chosen, choices[index]], budget);
    if (found) return found;
  }
  return undefined;
}

function powersOfTwo(distances: number[]): number[] {
  return [1, -1].flatMap((sign) => {
    const reach = Math.max(0, ...distances.map((distance) => sign * distance));
    return Array.from({ length: 32 - Math.clz32(reach) }, (_, bit) => sign * 2 ** bit);
  });
}

/** For each sum, the fewest steps that give it. */
function sumsOf(steps: number[]): Map<number, number[]> {
  const sums = new Map<number, number[]>([[0, []]]);
  for (const [index, step] of steps.entries()) {
    for (const [total, used] of [...sums])
      if (used.length + 1 < (sums.get(total + step)?.length ?? Infinity)) sums.set(total + step, [...used, index]);
  }
  return sums;
}
