// Reductions by recursive doubling and multiplying (Rüfenacht et al., 2016), by halving (Rabenseifner, 2004) and round a
// ring (Patarasuk and Yuan, 2009), and forms of them that follow the nodes and the leaves. Unlike the papers they take the
// ranks in switch order, not in rank order.
import { ringOrder } from '../../map/methods/collective-reordering.js';
import { powerOfTwoIn } from '../../pattern/algorithms.js';
import type { Description } from '../../pattern/description.js';
import { minimumBy, range } from '../../support/arrays.js';
import type { Algorithm } from '../algorithm.js';
import { arrangement, byLeaf, byNode, type Team } from '../dense/teams.js';
import { radixIn } from '../dense/trees.js';
import type { Layout } from '../layout.js';
import {
  aroundRing,
  byDoubling,
  byHalving,
  byMultiplying,
  type Exchange,
  halve,
  shareAroundRings,
} from './exchanges.js';
import { Funnel } from './funnel.js';
import type { Reduction } from './reduction.js';
import { bitReversed, cutEvenly } from './shares.js';

type Body = (funnel: Funnel, team: Team, layout: Layout) => void;

/** Reads `in-order` and `reordered`. */
export function framed(
  options: Description,
  isReorderedByDefault: boolean,
  body: Body,
): ReturnType<Algorithm<Reduction>> {
  const arrange = arrangement(options, isReorderedByDefault);
  return (problem, { layout }) => {
    const funnel = new Funnel(problem);
    body(funnel, arrange([...range(problem.ranks)], ringOrder, layout), layout);
    return funnel.descend();
  };
}

export const upTree: Exchange = (funnel, team) => void funnel.climb([team], 2);

export const amongLeaders =
  (exchange: Exchange): Body =>
  (funnel, team, layout) =>
    exchange(funnel, funnel.climb(byNode(team, layout), 2));

export const recursiveDoubling: Algorithm<Reduction> = (options) => framed(options, true, byDoubling);
export const ring: Algorithm<Reduction> = (options) => framed(options, true, aroundRing);
export const binomial: Algorithm<Reduction> = (options) => framed(options, false, upTree);

export const rabenseifner: Algorithm<Reduction> = (options) =>
  framed(options, true, options.flag('leaders') ? amongLeaders(byHalving) : byHalving);

export const hierarchical: Algorithm<Reduction> = (options) => {
  const short = { allreduce: byDoubling, reduce: upTree, 'reduce-scatter': byHalving };
  const isRing = options.flag('ring');
  const exchange: Exchange = (funnel, team) => {
    const { name } = funnel.problem;
    (isRing && name !== 'reduce' ? aroundRing : short[name])(funnel, team);
  };
  return framed(options, true, amongLeaders(exchange));
};

export const multiplying: Algorithm<Reduction> = (options) => {
  const exchange = byMultiplying(radixIn(options, 4));
  return framed(options, true, options.flag('leaders') ? amongLeaders(exchange) : exchange);
};

/** Through the leaders of nodes and of leaves. Where a leaf's leader can take all its ranks at once, it does. */
export const rack: Algorithm<Reduction> = (options) => {
  const radix = radixIn(options, 2);
  return framed(options, true, (funnel, team, layout) => {
    const isFlat = byLeaf(team, layout).every(({ length }) => length <= radix);
    const top = funnel.climb(byLeaf(isFlat ? team : funnel.climb(byNode(team, layout), radix), layout), radix);
    if (funnel.problem.name === 'reduce') funnel.climb([top], radix);
    else byMultiplying(radix)(funnel, top);
  });
};

/** A node's ranks halve the vector among them, and each takes its share round a ring of its own through the nodes. */
export const lanes: Algorithm<Reduction> = (options) =>
  framed(options, true, (funnel, team, layout) => {
    const nodes = byNode(team, layout);
    const count = powerOfTwoIn(minimumBy(nodes, ({ length }) => length).length);
    const seats = [...range(count)];
    const cutUp = (node: Team): Team[] =>
      cutEvenly({ from: 0, to: node.length }, count).map(([{ from, to }]) => node.slice(from, to));
    const drivers = byNode(funnel.climb(nodes.flatMap(cutUp), 2), layout);
    const shares = bitReversed(cutEvenly(funnel.whole, count));
    const gather = halve(funnel, drivers, shares);
    shareAroundRings(
      funnel,
      seats.map((seat) => drivers.map((node) => node[seat])),
      shares.flat(),
    );
    gather();
  });

/** Each rank sends each other its part, and combines what it gets in rank order. */
export const linear: Algorithm<Reduction> = () => (problem) => {
  const { draft } = new Funnel(problem);
  for (const source of range(problem.ranks))
    for (const target of range(problem.ranks)) draft.contribute(0, source, target, [{ from: target, to: target + 1 }]);
  return draft;
};
