import fc from 'fast-check';
import { buildNetwork } from '../../src/fabric/network.ts';
import { encodeRuntimePlan } from '../../src/libsplace/files/runtime-plan.ts';
import { GraphBuilder } from '../../src/pattern/neighbour-graph.ts';
import { openPattern } from '../../src/pattern/pattern.ts';
import { planSchedules } from '../../src/plan/schedules.ts';
import { DEFAULT_CONSTANTS } from '../../src/schedule/choose/constants.ts';
import { blocksIn } from '../../src/schedule/choose/cost.ts';
import { SEND } from '../../src/schedule/form/schedule.ts';
import { isReduction } from '../../src/schedule/names.ts';
import { inverse, range, sum } from '../../src/support/arrays.ts';
import { silence } from '../../src/support/notices.ts';
import { Random } from '../../src/support/random.ts';
import { fabricOf, fileOf } from './index.js';

export const NEIGHBOURHOOD_ALGORITHMS = [
  'direct',
  'dimension-order',
  'colouring',
  'colouring,weighted',
  'proxy-tree',
  'torus',
  'torus-direct',
  'torus-direct,basis',
  'pairs',
  'friends,k=2',
  'friends,k=2,agnostic',
  'friends,k=3',
  'halving',
  'aggregate',
  'leader-scatter',
];

export const DENSE_ALGORITHMS = [
  'linear',
  'binomial',
  'binomial,reordered',
  'rack',
  'rack,k=3',
  'knomial',
  'depth-first',
  'depth-first,speed',
  'breadth-first',
  'breadth-first,speed,k=2',
  'scatter-allgather',
  'scatter-allgather,doubling',
  'pipeline,parts=5',
  'recursive-doubling',
  'ring',
  'hierarchical',
  'hierarchical,ring',
  'pairwise',
  'tacs1',
  'tacs2',
  'bruck',
  'bruck-modified',
  'bruck-zero-copy',
];

export const REDUCTION_ALGORITHMS = [
  'recursive-doubling',
  'multiplying',
  'multiplying,leaders,k=3',
  'binomial',
  'linear',
  'hierarchical',
  'hierarchical,ring',
  'rack',
  'rack,k=5',
  'rabenseifner',
  'rabenseifner,in-order',
  'rabenseifner,leaders',
  'ring',
  'lanes',
];

const tree = await fabricOf(
  `${Array.from({ length: 64 }, (_, leaf) => `SwitchName=s${leaf} Nodes=n[${4 * leaf}-${4 * leaf + 3}]\n`).join('')}SwitchName=top Switches=s[0-63]`,
);

/** `nodes` has the node of each rank, and four nodes share a leaf. */
export function costContextOf(nodes, { constants, ...more } = {}) {
  const nodeOf = Int32Array.from(nodes);
  const seated = [];
  const dieOf = nodeOf.map((node) => {
    seated[node] = (seated[node] ?? -1) + 1;
    return seated[node];
  });
  const network = buildNetwork(
    tree,
    Array.from(seated, (_, node) => `n${node}`),
  );
  return {
    layout: { network, nodeOf, socketOf: nodeOf.map(() => 0), dieOf, dieLinks: [], ...more },
    constants: { ...DEFAULT_CONSTANTS, ...constants },
  };
}

export const inBlocks = (ranks, perNode) => Array.from({ length: ranks }, (_, rank) => Math.floor(rank / perNode));

export function graphOf(ranks, edges, dims) {
  const builder = new GraphBuilder();
  for (const [source, target, bytes = 1] of edges) builder.add(source, target, bytes);
  return { ...builder.build(ranks), dims };
}

export async function stencilGraph(words) {
  const pattern = await openPattern(`stencil:${words}`).parse();
  return pattern.graph(pattern.ranks);
}

export const completeEdges = (ranks) =>
  inBlocks(ranks ** 2, ranks)
    .map((source, edge) => [source, edge % ranks])
    .filter(([source, target]) => source !== target);

/** From rank 0 to every other, and along a chain of those, so that no edge has one that leads back. */
export const fanEdges = (ranks) =>
  completeEdges(ranks).filter(([source, target]) => source === 0 || target === source + 1);

export function setsFor(graph, context, algorithm, members) {
  return planSchedules(
    [{ graph: () => graph }],
    context,
    { algorithms: [algorithm].flat(), called: ['neighbor-allgather', 'neighbor-alltoall'] },
    silence,
  ).sets.map((set) => ({
    ...set,
    members,
  }));
}

const worldSets = (areReductions) => (context, algorithm, members) =>
  planSchedules([], context, { algorithms: [algorithm] }, silence)
    .sets.filter(({ collective }) => isReduction(collective) === areReductions)
    .map((set) => ({ ...set, members }));

export const denseSets = worldSets(false);
export const reductionSets = worldSets(true);

/** Each algorithm has its own placement and its own order of the processes, so that one job tries them all. */
export function randomCases(ranks, algorithms, setsOf, allNames) {
  const random = new Random(ranks);
  const order = fc.noBias(fc.shuffledSubarray([...range(ranks)], { minLength: ranks }));
  const [orders] = fc.sample(fc.uniqueArray(order, { minLength: algorithms.length, selector: String }), 1);
  const cases = algorithms.map((algorithm, index) => {
    const members = orders[index];
    const sets = setsOf(costContextOf(members.map(() => [0, 1, 4, 8][random.below(4)])), algorithm, [...members]);
    const names = [...new Set(sets.map(({ collective }) => collective))];
    const line = `${sum(names.map((name) => 2 ** allNames.indexOf(name)))} ${inverse(members).join(' ')}`;
    return { algorithm, sets, names, line };
  });
  return { cases, file: fileOf('cases', cases.map(({ line }) => line).join('\n')) };
}

export function planWith(ranks, schedules, nonblocking, verdicts, reductions) {
  return encodeRuntimePlan(
    { nodes: [], ranks: new Array(ranks).fill({}), patterns: [], schedules },
    { nonblocking, verdicts, reductions },
  );
}

export function sendsOf(checked) {
  return [...range(checked.depth.length)]
    .filter((step) => checked.schedule.kind[step] === SEND)
    .map((step) => ({
      source: checked.rankOf[step],
      target: checked.schedule.peer[step],
      depth: checked.depth[step],
      blocks: blocksIn(checked, step),
      weight: blocksIn(checked, step, checked.collective.weights),
    }));
}
