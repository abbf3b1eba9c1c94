// A long broadcast as a binomial scatter of its parts and an allgather of them (van de Geijn's method): first among the
// leaders of the nodes, and then inside each node. The allgather is a ring that follows the fabric by RMH, or with
// `doubling`, where a team is a power of two, recursive doubling by RDMH.

import { ringOrder } from '../../map/methods/collective-reordering.js';
import { powerOfTwoIn } from '../../pattern/algorithms.js';
import type { Algorithm } from '../algorithm.js';
import { passAround, passByDoubling } from '../dense/allgathers.js';
import type { Dense } from '../dense/dense.js';
import { arrangement, byNode, doublingOrderFor, everyone, leadersOf, type Team } from '../dense/teams.js';
import { knomialTree } from '../dense/trees.js';
import { Draft } from '../form/draft.js';

export const DIVISIONS = 2 ** 20;

/** The parts from `from` up to `to`, in one message. */
type Run = Record<'round' | 'source' | 'target' | 'from' | 'to', number>;

export const scatterAllgather: Algorithm<Dense> = (options) => {
  const [arrange, doubles] = [arrangement(options, true), options.flag('doubling')];
  return (problem, { layout }) => {
    const draft = new Draft(problem.ranks, DIVISIONS);
    const nodes = byNode(everyone(problem), layout);
    const leaders = arrange(leadersOf(nodes), doubles ? doublingOrderFor(nodes.length) : ringOrder, layout);
    const rounds = spread(draft, leaders, 0, doubles);
    for (const team of nodes) spread(draft, team, rounds, doubles);
    draft.pacing = 'sends';
    return draft;
  };
};

/** Returns the first round after its own. */
export function spread(draft: Draft, team: Team, first: number, doubles: boolean): number {
  const cut = (position: number): number => Math.floor((position * DIVISIONS) / team.length);
  const branches = knomialTree(team.length, 2);
  const levels = (branches[0]?.height ?? -1) + 1;
  const scattered = new Map([[team[0], [0, team.length]]]);
  for (const { parent, child, end, height } of branches) {
    draft.send(first + levels - 1 - height, team[parent], team[child], 0, cut(child), cut(end));
    scattered.set(team[child], [child, end]);
  }
  const runs: Run[] = [];
  const allgather = doubles && powerOfTwoIn(team.length) === team.length ? passByDoubling : passAround;
  const rounds = allgather(team, (round, source, target, part) => {
    const [from, to] = scattered.get(target) ?? [];
    if (part >= from && part < to) return;
    const last = runs.at(-1);
    if (last?.round === round && last.target === target && last.to === part) last.to++;
    else runs.push({ round, source, target, from: part, to: part + 1 });
  });
  for (const { round, source, target, from, to } of runs)
    draft.send(first + levels + round, source, target, 0, cut(from), cut(to));
  return first + levels + rounds;
}
