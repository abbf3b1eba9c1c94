// The direct form of Träff et al. (2016): a block jumps straight to its coordinate in each dimension. With `basis` it gets
// there in a few jumps that many distances share, which takes fewer messages and more bytes.
import type { Algorithm } from '../algorithm.js';
import { additiveBasis } from '../neighbourhood/additive-basis.js';
import { routeByDimension, type Stepping } from '../neighbourhood/dimensional.js';
import type { Exchange } from '../neighbourhood/exchange.js';

export const torusDirect: Algorithm<Exchange> = (options) => {
  const stepping = options.flag('basis') ? additiveBasis : jumps;
  return (exchange) => routeByDimension(exchange, stepping);
};

function jumps(distances: number[]): Stepping {
  return { steps: distances, use: (distance) => (distance === 0 ? [] : [distances.indexOf(distance)]) };
}
