// The libraries' algorithms for which no schedule of our own sends the same messages. They are only priced.
import { hypercube } from '../pattern/algorithms.js';
import { TREES, type TreeName } from '../pattern/library/trees.js';
import type { Algorithm } from '../schedule/algorithm.js';
import { DIVISIONS, spread } from '../schedule/algorithms/scatter-allgather.js';
import { type Methods, nameOf, type Task, taskOf } from '../schedule/choose/candidates.js';
import { type Dense, denseOf } from '../schedule/dense/dense.js';
import { MOST_RING_NODES } from '../schedule/dense/methods.js';
import { byNode, everyone, leadersOf } from '../schedule/dense/teams.js';
import { knomialTree } from '../schedule/dense/trees.js';
import { Draft } from '../schedule/form/draft.js';
import { isReduction } from '../schedule/names.js';
import { Funnel } from '../schedule/reduction/funnel.js';
import { type Reduction, reductionOf } from '../schedule/reduction/reduction.js';
import { range } from '../support/arrays.js';
import type { TunedCollective } from './tuning.js';

/** A longer one has too many messages to build. */
export const isShortRing = (ranks: number): boolean => ranks <= MOST_RING_NODES;

/** Each rank passes all that it has to the one that is twice as far below it as the last (Bruck et al., 1997). */
const bruckAllgather: Algorithm<Dense> =
  () =>
  ({ ranks }) => {
    const draft = new Draft(ranks);
    hypercube(ranks, (rank, span) => {
      for (let held = 0; held < Math.min(span, ranks - span); held++)
        draft.carry(Math.log2(span), rank, (rank - span + ranks) % ranks, (rank + held) % ranks);
    });
    return draft;
  };

/** Ranks pair up, and then pass the two blocks that came last to either side in turn (Chen et al., 2005). */
const neighbourExchange: Algorithm<Dense> =
  () =>
  ({ ranks }) => {
    const draft = new Draft(ranks);
    for (let rank = 0; rank < ranks; rank++) draft.send(0, rank, rank ^ 1, rank);
    let latest = range(ranks).map((rank) => rank & ~1);
    for (let round = 1; round < ranks / 2; round++) {
      const partnerOf = (rank: number): number => (rank + ((rank + round) % 2 === 0 ? 1 : ranks - 1)) % ranks;
      for (const [rank, first] of latest.entries())
        for (const block of [first, first + 1]) draft.carry(round, rank, partnerOf(rank), block);
      latest = latest.map((_, rank, before) => before[partnerOf(rank)]);
    }
    return draft;
  };

/** The leaders scatter and share the parts, and the whole then goes down a binomial tree in each node. */
const leadersScatterAllgather: Algorithm<Dense> = (options) => {
  const doubles = options.flag('doubling');
  return (problem, { layout }) => {
    const draft = new Draft(problem.ranks, DIVISIONS);
    const nodes = byNode(everyone(problem), layout);
    const first = spread(draft, leadersOf(nodes), 0, doubles);
    for (const team of nodes) {
      const branches = knomialTree(team.length, 2);
      for (const { parent, child, height } of branches)
        draft.send(first + branches[0].height - height, team[parent], team[child], 0);
    }
    draft.pacing = 'sends';
    return draft;
  };
};

/** Ranks count from the root, and each passes its sum on once it has its children's. */
const reduceAlong =
  (tree: TreeName): Algorithm<Reduction> =>
  () =>
  (problem) => {
    const { draft, whole } = new Funnel(problem);
    const team = everyone(problem);
    const roundOf = new Int32Array(team.length);
    for (let child = team.length - 1; child > 0; child--) {
      const parent = TREES[tree](child);
      draft.contributeInAnyOrder(roundOf[child], team[child], team[parent], [whole]);
      roundOf[parent] = Math.max(roundOf[parent], roundOf[child] + 1);
    }
    return draft;
  };

/** In each round a rank sends one other rank its part, and waits for one of its own. */
const pairwiseParts: Algorithm<Reduction> = () => (problem) => {
  const { draft } = new Funnel(problem);
  for (let round = 1; round < problem.ranks; round++) {
    for (let source = 0; source < problem.ranks; source++) {
      const target = (source + round) % problem.ranks;
      draft.contributeInAnyOrder(round, source, target, [{ from: target, to: target + 1 }]);
    }
  }
  draft.pacing = 'exchanges';
  return draft;
};

const DENSE_DRAFTS: Methods<Dense> = {
  'bruck-allgather': { algorithm: bruckAllgather },
  'neighbour-exchange': { algorithm: neighbourExchange },
  'leaders-scatter-allgather': { algorithm: leadersScatterAllgather },
};

const REDUCTION_DRAFTS: Methods<Reduction> = {
  'up-star': { algorithm: reduceAlong('star') },
  'up-chain': { algorithm: reduceAlong('chain') },
  'up-binary': { algorithm: reduceAlong('binary') },
  'up-binomial': { algorithm: reduceAlong('binomial') },
  'pairwise-parts': { algorithm: pairwiseParts },
};

/** The task, with these algorithms beside its own. */
export function withDrafts(task: Task, name: TunedCollective, root: number): Task {
  const { collective, context } = task;
  const build: Task['build'] = (algorithm) => {
    if (!Object.hasOwn({ ...DENSE_DRAFTS, ...REDUCTION_DRAFTS }, nameOf(algorithm))) return task.build(algorithm);
    return isReduction(name)
      ? taskOf(REDUCTION_DRAFTS, reductionOf(name, collective.ranks, root), context).build(algorithm)
      : taskOf(DENSE_DRAFTS, denseOf(name, collective.ranks, root), context).build(algorithm);
  };
  return { ...task, build };
}
