// The library's own call as a schedule, so that the cost model can price it beside the others.
import * as forms from '../../pattern/library/forms.js';
import { modelOf, wayOf } from '../../pattern/library/library.js';
import type { Spread } from '../../pattern/library/rules.js';
import { TREES, type TreeName } from '../../pattern/library/trees.js';
import type { RecordedLibrary } from '../../pattern/profile/profile.js';
import type { Algorithm } from '../algorithm.js';
import { DIVISIONS, spread as scatterAndShare } from '../algorithms/scatter-allgather.js';
import type { Methods } from '../choose/candidates.js';
import { Draft } from '../form/draft.js';
import type { DenseName } from '../names.js';
import type { Dense } from './dense.js';
import { MOST_RING_NODES, usualAlgorithms } from './methods.js';
import { byNode, everyone, leadersOf, type Team } from './teams.js';

const TREE_NAMES = Object.keys(TREES) as TreeName[];

/** A rank passes the data to all its children at once. With `leaders` a binomial tree in each node follows. */
const broadcastAlong =
  (tree: TreeName): Algorithm<Dense> =>
  (options) => {
    const hasLeaders = options.flag('leaders');
    return (problem, { layout }) => {
      const draft = new Draft(problem.ranks);
      const roundOf = new Int32Array(problem.ranks);
      const passDown = (team: Team, name: TreeName): void => {
        for (let child = 1; child < team.length; child++) {
          const parent = team[TREES[name](child)];
          draft.send(roundOf[parent], parent, team[child], 0);
          roundOf[team[child]] = roundOf[parent] + 1;
        }
      };
      const nodes = hasLeaders ? byNode(everyone(problem), layout) : everyone(problem).map((rank) => [rank]);
      passDown(leadersOf(nodes), tree);
      for (const team of nodes) passDown(team, 'binomial');
      return draft;
    };
  };

const flatScatterAllgather: Algorithm<Dense> = (options) => {
  const doubles = options.flag('doubling');
  return (problem) => {
    const draft = new Draft(problem.ranks, DIVISIONS);
    scatterAndShare(draft, everyone(problem), 0, doubles);
    draft.pacing = 'sends';
    return draft;
  };
};

/** These are only priced. Nobody can ask for them, and `auto` never takes one. */
export const LIBRARY_METHODS: Methods<Dense> = Object.fromEntries(
  [
    ...TREE_NAMES.map((tree) => [`${tree}-tree`, broadcastAlong(tree)] as const),
    ['flat-scatter-allgather', flatScatterAllgather] as const,
  ].map(([name, algorithm]) => [name, { algorithm, promises: () => false }]),
);

/** The schedules that the library's own call may be. There is one if the library is known. */
export function libraryAlgorithms(
  library: RecordedLibrary | undefined,
  name: DenseName,
  spread: Spread,
  blockBytes: number,
  isRegular: boolean,
): string[] {
  const usual = usualAlgorithms(name, spread.nodes, blockBytes, isRegular);
  if (library === undefined || library.name === 'unknown' || !isRegular) return usual;
  const { form, leaderBlocks } = wayOf(modelOf(library), name, blockBytes, spread) ?? {};
  const hasLeaders = leaderBlocks !== undefined;
  if (name === 'bcast') return [broadcastBy(form, hasLeaders, hasLeaders ? spread.nodes : spread.ranks)];
  if (name === 'alltoall') return form === forms.bruckAlltoall ? ['bruck'] : usual[0] === 'bruck' ? ['linear'] : usual;
  const isRing = form === forms.ringAllgather || form === forms.neighbourAllgather;
  if (hasLeaders) return [`hierarchical,in-order${isRing ? ',ring' : ''}`];
  if (name === 'allgather') return [isRing ? 'ring,in-order' : 'recursive-doubling,in-order'];
  return [form === forms.binomialGather || form === forms.binomialScatter ? 'binomial' : 'linear'];
}

function broadcastBy(form: forms.Form | undefined, hasLeaders: boolean, players: number): string {
  const tree = TREE_NAMES.find((name) => forms.down[name] === form);
  // A ring of very many has too many messages to build, and a tree then stands in for it.
  if (tree || players > MOST_RING_NODES) return `${tree ?? 'binomial'}-tree${hasLeaders ? ',leaders' : ''}`;
  const doubling = form === forms.scatterThenDoubling ? ',doubling' : '';
  return `${hasLeaders ? 'scatter-allgather,in-order' : 'flat-scatter-allgather'}${doubling}`;
}
