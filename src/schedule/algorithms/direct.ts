// One message for each edge, all at once. It is what MPI libraries do, so it also stands for their own call.
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import type { Exchange } from '../neighbourhood/exchange.js';

export const direct: Algorithm<Exchange> =
  () =>
  ({ graph, blockOf }) => {
    const draft = new Draft(graph.ranks);
    for (let edge = 0; edge < blockOf.length; edge++)
      draft.send(0, graph.sources[edge], graph.targets[edge], blockOf[edge]);
    return draft;
  };
