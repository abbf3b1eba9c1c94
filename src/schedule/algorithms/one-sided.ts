// Puts, with ready-to-receive notices that are merged up a tree rooted at each sender (Hoefler and Schneider, 2012). The
// paper's sender waits for its notices before it puts, which would make a relay of every rank. Ours are for the next call,
// so all puts leave at the start. A target that itself puts to the sender needs no notice, since its data is one.
import { bucketsOf } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import type { Algorithm } from '../algorithm.js';
import type { Draft } from '../form/draft.js';
import type { Exchange } from '../neighbourhood/exchange.js';
import { direct } from './direct.js';

export const oneSided: Algorithm<Exchange> = (options) => {
  const [isFlat, degree] = [options.flag('flat'), options.count('degree')];
  if (isFlat && degree !== undefined) throw new InputError('flat notices have no degree');
  const drafted = direct(options);
  return (exchange, context) => {
    const { layout, constants } = context;
    const draft = drafted(exchange, context);
    // A merger is worth its latency once it spares the sender that much time in receiving.
    const usual = Math.max(2, Math.ceil(constants.networkLatency / constants.overhead));
    draft.isOneSided = true;
    for (const [sender, targets] of silentTargets(exchange).entries()) {
      targets.sort((a, b) => layout.nodeOf[a] - layout.nodeOf[b] || a - b);
      gatherNotices(draft, sender, targets, isFlat ? targets.length : (degree ?? usual));
    }
    return draft;
  };
};

/** For each rank, those that it puts to and gets nothing from. */
function silentTargets({ ranks, graph: { start, sources, targets } }: Exchange): number[][] {
  const incoming = bucketsOf(targets, ranks);
  return Array.from({ length: ranks }, (_, rank) => {
    const silent = new Set(targets.subarray(start[rank], start[rank + 1]));
    for (const edge of incoming.members.subarray(incoming.start[rank], incoming.start[rank + 1]))
      silent.delete(sources[edge]);
    return [...silent];
  });
}

/** Cuts the ranks into runs, whose first merges the notices of the rest. Returns the notices that reach `parent`. */
function gatherNotices(draft: Draft, parent: number, ranks: number[], degree: number): number[] {
  const runs = Math.min(degree, ranks.length);
  const edgeOf = (run: number): number => Math.floor((run * ranks.length) / runs);
  return Array.from({ length: runs }, (_, run) => {
    const [merger, ...rest] = ranks.slice(edgeOf(run), edgeOf(run + 1));
    return draft.notify(merger, parent, gatherNotices(draft, merger, rest, degree));
  });
}
