// Distance halving (Sharifian, Sojoodi and Afsahi, 2024): at each cut of the ranks, a rank hands all its deliveries on the
// far side to one agent there. We cut along the real tree of switches, nodes and sockets in place of ranges of ranks, and
// forward only the blocks that are wanted over there, which lets it serve an alltoall too.

import { type Cluster, recoverHierarchy } from '../../fabric/hierarchy.js';
import { bucketsOf, groupBy, largest, minimumBy, range } from '../../support/arrays.js';
import { IntList } from '../../support/int-list.js';
import type { Algorithm } from '../algorithm.js';
import { Draft } from '../form/draft.js';
import type { Layout } from '../layout.js';
import type { Exchange } from '../neighbourhood/exchange.js';
import { inSetsOf, outSetsOf } from '../neighbourhood/out-sets.js';

/** The ranks of a socket have no parts. */
interface Region {
  ranks: number[];
  parts: Region[];
}

export const halving: Algorithm<Exchange> =
  () =>
  ({ ranks, graph, blockOf }, { layout }) => {
    const draft = new Draft(ranks);
    const matcher = new Matcher(outSetsOf(graph));
    const duties = Array.from({ length: ranks }, (_, rank) =>
      Array.from(range(graph.start[rank + 1] - graph.start[rank]), (slot) => graph.start[rank] + slot),
    );
    const descend = (region: Region, round: number): void => {
      if (region.parts.length === 0) {
        for (const rank of region.ranks)
          for (const edge of duties[rank]) draft.carry(round, rank, graph.targets[edge], blockOf[edge]);
        return;
      }
      const halves = halve(region);
      const handed = halves.flatMap((near, side) => {
        const far = new Set(halves[1 - side].ranks);
        return matcher.match(near.ranks, far).map(([origin, agent]) => {
          const split = groupBy(duties[origin], (edge) => far.has(graph.targets[edge]));
          duties[origin] = split.get(false) ?? [];
          return { origin, agent, edges: split.get(true) ?? [] };
        });
      });
      for (const { origin, agent, edges } of handed) {
        for (const edge of edges) {
          draft.carry(round, origin, agent, blockOf[edge]);
          duties[agent].push(edge);
        }
      }
      for (const half of halves) descend(half, round + 1);
    };
    descend(regionsOf(layout), 0);
    return draft;
  };

function regionsOf({ network, nodeOf, socketOf }: Layout): Region {
  const ranksOn = groupBy(range(nodeOf.length), (rank) => nodeOf[rank]);
  const build = ({ nodes, children }: Cluster): Region => {
    if (children.length > 0) return join(children.map(build).filter(({ ranks }) => ranks.length > 0));
    return join(
      [...groupBy(ranksOn.get(nodes[0]) ?? [], (rank) => socketOf[rank]).values()].map((ranks) => ({
        ranks,
        parts: [],
      })),
    );
  };
  return build(recoverHierarchy(network));
}

function join(parts: Region[]): Region {
  return parts.length === 1 ? parts[0] : { ranks: parts.flatMap(({ ranks }) => ranks), parts };
}

/** Cuts between two parts, as near the middle as that allows. */
function halve({ ranks, parts }: Region): Region[] {
  let before = 0;
  const imbalances = parts.slice(0, -1).map((part) => {
    before += part.ranks.length;
    return Math.abs(2 * before - ranks.length - 0.5);
  });
  const cut = minimumBy(imbalances.keys(), (index) => imbalances[index]) + 1;
  return [join(parts.slice(0, cut)), join(parts.slice(cut))];
}

/** Pairs origins with agents by the out-neighbours that they share on the agent's side, the most first. */
class Matcher {
  private readonly inSets: number[][];
  private readonly shared: Int32Array;
  private readonly isFar: Uint8Array;

  constructor(private readonly outSets: Int32Array[]) {
    this.inSets = inSetsOf(outSets);
    this.shared = new Int32Array(outSets.length);
    this.isFar = new Uint8Array(outSets.length);
  }

  match(near: number[], far: Set<number>): [number, number][] {
    const { shared, isFar } = this;
    const [origins, agents, weights, met] = [new IntList(), new IntList(), new IntList(), new IntList()];
    for (const rank of far) isFar[rank] = 1;
    for (const origin of near) {
      for (const target of this.outSets[origin])
        if (isFar[target])
          for (const agent of this.inSets[target]) if (isFar[agent] && shared[agent]++ === 0) met.push(agent);
      for (const agent of met.view().sort()) {
        origins.push(origin);
        agents.push(agent);
        weights.push(shared[agent]);
        shared[agent] = 0;
      }
      met.length = 0;
    }
    for (const rank of far) isFar[rank] = 0;
    const heaviest = largest(weights.view());
    const taken = new Set<number>();
    const pairs: [number, number][] = [];
    for (const offer of bucketsOf(
      weights.view().map((weight) => heaviest - weight),
      heaviest + 1,
    ).members) {
      const [origin, agent] = [origins.items[offer], agents.items[offer]];
      if (taken.has(origin) || taken.has(agent)) continue;
      taken.add(origin).add(agent);
      pairs.push([origin, agent]);
    }
    return pairs;
  }
}
