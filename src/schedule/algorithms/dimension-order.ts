// One exchange for each direction in turn (Hoefler and Träff, 2009). The paper has only faces; we give every offset a round.

import { inverse, range } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import type { Exchange } from '../neighbourhood/exchange.js';
import { offsetsOf } from '../neighbourhood/offsets.js';

export const dimensionOrder: Algorithm<Exchange> =
  () =>
  ({ graph, blockOf }) => {
    const { offsets, offsetOf } = offsetsOf(graph);
    const axisOf = (offset: number): number => offsets[offset].findIndex(Boolean);
    const roundOf = inverse(
      range(offsets.length).sort(
        (a, b) => axisOf(a) - axisOf(b) || offsets[a][axisOf(a)] - offsets[b][axisOf(b)] || a - b,
      ),
    );
    const draft = new Draft(graph.ranks);
    draft.pacing = 'exchanges';
    for (let edge = 0; edge < blockOf.length; edge++)
      draft.send(roundOf[offsetOf[edge]], graph.sources[edge], graph.targets[edge], blockOf[edge]);
    return draft;
  };
