// The torus form of Träff et al. (2016): blocks move between adjacent ranks only, first up each dimension and then down.
// An allgather's block crosses each hop once, even where the paper's trie would send it twice.
import type { Algorithm } from '../algorithm.js';
import { routeByDimension, type Stepping } from '../neighbourhood/dimensional.js';
import type { Exchange } from '../neighbourhood/exchange.js';

export const torus: Algorithm<Exchange> = () => (exchange) => routeByDimension(exchange, singleHops);

function singleHops(distances: number[]): Stepping {
  const [up, down] = [Math.max(0, distances.at(-1) ?? 0), Math.max(0, -(distances[0] ?? 0))];
  return {
    steps: [...new Array<number>(up).fill(1), ...new Array<number>(down).fill(-1)],
    use: (distance) => Array.from({ length: Math.abs(distance) }, (_, hop) => (distance > 0 ? hop : up + hop)),
  };
}
