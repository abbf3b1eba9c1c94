import { groupBy, sum } from '../../support/arrays.js';
import type { Probing } from './contention.js';
import { Round, shuffled } from './flows.js';

const REPEATS = 2;
/** With no more of the groups sending than this, the links down to the receivers have room. */
const SENDING_SHARE = 0.25;

/** The most that all nodes of each group sent to other groups at once. Gives nothing at a bound. */
export async function measureOutflows(probing: Probing, groups: number[][]): Promise<number[] | undefined> {
  const { size, timer, random, linkRate } = probing;
  const outflows = groups.map(({ length }) => (length === 1 ? linkRate : 0));
  const groupOf = new Int32Array(size);
  for (const [group, nodes] of groups.entries()) for (const node of nodes) groupOf[node] = group;
  const several = groups.filter(({ length }) => length > 1);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const senders of batchesOf(
      shuffled(several, random),
      Math.max(1, Math.floor(SENDING_SHARE * several.length)),
    )) {
      const round = new Round(size);
      const sending = new Set(senders);
      const others = groups.filter(([node]) => !sending.has(node));
      const targets = takeInTurns(shuffled(others, random).map((nodes) => shuffled(nodes, random)));
      for (const [index, source] of shuffled(senders, random).slice(0, targets.length).entries())
        round.add({ source, target: targets[index] });
      const flows = await timer(round.flows);
      if (flows === undefined) return repeat > 0 ? outflows : undefined;
      for (const [group, sent] of groupBy(flows, ({ source }) => groupOf[source]))
        outflows[group] = Math.max(outflows[group], sum(sent.map(({ rate }) => rate)));
    }
  }
  return outflows;
}

/** The nodes of `count` groups at a time. */
function batchesOf(groups: number[][], count: number): number[][] {
  const starts = [...groups.keys()].filter((index) => index % count === 0);
  return starts.map((start) => groups.slice(start, start + count).flat());
}

/** The first of each group, then the second of each, and so on. */
export function takeInTurns(groups: number[][]): number[] {
  return groups
    .flatMap((nodes) => nodes.map((node, turn) => ({ node, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ node }) => node);
}
