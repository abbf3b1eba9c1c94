// An allgather for large blocks on GPUs with two dies (Temuçin et al., 2024). A block is split where the other methods
// combine: it enters each node once, in parts, and the dies put it together over their fast links. The paper loses the
// block of an odd die whose peer is no destination; here any die may stand for its GPU.

import { groupBy } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import type { Layout } from '../layout.js';
import type { Exchange } from '../neighbourhood/exchange.js';
import { outSetsOf } from '../neighbourhood/out-sets.js';

/** Each number up to 16 divides it. */
const DIVISIONS = 720_720;

export const leaderScatter: Algorithm<Exchange> =
  () =>
  ({ ranks, graph }, { layout }) => {
    const { nodeOf, dieOf } = layout;
    const draft = new Draft(ranks, DIVISIONS);
    for (const [source, targets] of outSetsOf(graph).entries()) {
      for (const [node, onNode] of groupBy(targets, (target) => nodeOf[target])) {
        const gpus = [
          ...groupBy(
            onNode.sort((a, b) => dieOf[a] - dieOf[b]),
            (target) => dieOf[target] >> 1,
          ).values(),
        ];
        if (node === nodeOf[source]) for (const dies of gpus) serveLocally(draft, layout, source, dies);
        else {
          scatter(
            draft,
            source,
            gpus.map(([leader]) => leader),
            gpus.map(() => 1),
          );
          for (const [leader, ...peers] of gpus) for (const peer of peers) draft.send(2, leader, peer, source);
        }
      }
    }
    return draft;
  };

function serveLocally(draft: Draft, { nodeOf, dieOf, dieLinks }: Layout, source: number, targets: number[]): void {
  const [own, first, second] = [source, ...targets].map((rank) => dieOf[rank]);
  if (targets.length !== 2 || first === second || own >> 1 === first >> 1) {
    for (const target of targets) draft.send(0, source, target, source);
    return;
  }
  const links = dieLinks[nodeOf[source]] ?? [];
  const direct = [first, second].map((die) => links[own]?.[die] ?? 0);
  scatter(
    draft,
    source,
    targets,
    direct.some(Boolean) ? direct : [second, first].map((other) => hopsBetween(links, own, other)),
  );
}

/** Each of the ranks gets its share of the source's block, and passes that to the others. */
function scatter(draft: Draft, source: number, ranks: number[], shares: number[]): void {
  const total = shares.reduce((all, share) => all + share);
  let before = 0;
  for (const [index, rank] of ranks.entries()) {
    const from = Math.floor((DIVISIONS * before) / total);
    before += shares[index];
    const to = index + 1 === ranks.length ? DIVISIONS : Math.floor((DIVISIONS * before) / total);
    draft.send(0, source, rank, source, from, to);
    for (const other of ranks) draft.send(1, rank, other, source, from, to);
  }
}

/** Dies that no links join count as farther than any that some do. */
function hopsBetween(links: number[][], from: number, to: number): number {
  const hops = new Map([[from, 0]]);
  for (const [die, count] of hops)
    for (const [next, bandwidth] of (links[die] ?? []).entries())
      if (bandwidth > 0 && !hops.has(next)) hops.set(next, count + 1);
  return hops.get(to) ?? links.length + 1;
}
