// Tree balancing (Hoefler and Schneider, 2012): the rank with the most sends hands some to the rank with the fewest. The
// paper's loop may never end, so we count the message to the proxy, and stop when a move would save the busy rank nothing.

import { largest } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import { levelBetween } from '../layout.js';
import type { Exchange } from '../neighbourhood/exchange.js';

const USUAL_THRESHOLD = 2;

/** An edge that a rank is to deliver, from this round on. */
interface Duty {
  edge: number;
  round: number;
}

export const proxyTree: Algorithm<Exchange> = (options) => {
  const threshold = options.count('threshold') ?? USUAL_THRESHOLD;
  return ({ ranks, graph: { sources, targets }, blockOf }, { layout, constants }) => {
    const draft = new Draft(ranks);
    const duties = Array.from({ length: ranks }, (): Duty[] => []);
    for (const [edge, target] of targets.entries())
      if (target !== sources[edge]) duties[sources[edge]].push({ edge, round: 0 });
    const sends = Int32Array.from(duties, ({ length }) => length);
    const sentMeanwhile = Math.ceil(constants.networkLatency / constants.overhead);
    for (;;) {
      const most = largest(sends);
      const fewest = sends.reduce((least, count) => Math.min(least, count));
      const busy = sends.indexOf(most);
      const moving = Math.min(duties[busy].length, Math.floor((most - fewest) / 2) - sentMeanwhile);
      if (most - fewest <= threshold || moving < 2) break;
      const proxy =
        duties[busy].map(({ edge }) => targets[edge]).find((target) => sends[target] === fewest) ??
        sends.indexOf(fewest);
      const distance = ({ edge }: Duty): number =>
        targets[edge] === proxy ? Infinity : levelBetween(layout, proxy, targets[edge]);
      const moved = duties[busy].sort((a, b) => distance(a) - distance(b) || a.edge - b.edge).splice(0, moving);
      const round = largest(moved.map((duty) => duty.round));
      for (const { edge } of moved) {
        draft.carry(round, busy, proxy, blockOf[edge]);
        duties[proxy].push({ edge, round: round + 1 });
      }
      sends[busy] -= moving - 1;
      sends[proxy] += moving;
    }
    for (const [rank, left] of duties.entries())
      for (const { edge, round } of left) draft.send(round, rank, targets[edge], blockOf[edge]);
    return draft;
  };
};
