// Placements that keep each tensor or expert group inside one NVLink domain.
import { groupBy, lookUp, minimumBy, range, tally } from '../support/arrays.js';
import { block } from './methods/in-order.js';
import { isBetter, type Metrics } from './metrics.js';
import type { Placement } from './problem.js';

export type Groups = readonly (readonly number[])[];

export function keepsGroups(groups: Groups, placement: Placement, domainOf: Int32Array): boolean {
  return groups.every((group) => group.every((rank) => domainOf[placement[rank]] === domainOf[placement[group[0]]]));
}

/** With ranks in blocks, the sets of nodes that groups tie together. The first has node 0. */
export function bundlesOf(groups: Groups, capacity: Int32Array): number[][] {
  const nodeOf = block({ capacity });
  const parent = range(capacity.length);
  const rootOf = (node: number): number => {
    let root = node;
    while (parent[root] !== root) {
      parent[root] = parent[parent[root]];
      root = parent[root];
    }
    return root;
  };
  for (const group of groups) for (const rank of group) parent[rootOf(nodeOf[rank])] = rootOf(nodeOf[group[0]]);
  return [...groupBy(capacity.keys(), rootOf).values()];
}

/**
 * Gives each bundle nodes of one domain, if possible the domain where `guide` has most of it. A node's ranks stay
 * consecutive, and rank 0 stays on the first node.
 */
export function packBundles(
  bundles: number[][],
  capacity: Int32Array,
  domainOf: Int32Array,
  guide: Placement,
): Placement | undefined {
  const blocks = block({ capacity });
  const guided = new Int32Array(capacity.length);
  for (const [rank, node] of blocks.entries()) guided[node] = domainOf[guide[rank]];
  const free = groupBy(capacity.keys(), (node) => domainOf[node]);
  const goesTo = new Int32Array(capacity.length);
  const [first, ...rest] = bundles;
  for (const bundle of [first, ...rest.sort((a, b) => b.length - a.length)]) {
    const votes = tally(bundle.map((node) => guided[node]));
    const roomy = [...free].filter(
      ([domain, nodes]) => nodes.length >= bundle.length && (bundle !== first || domain === domainOf[0]),
    );
    if (roomy.length === 0) return undefined;
    const [, nodes] = minimumBy(roomy, ([domain]) => -(votes.get(domain) ?? 0));
    for (const [seat, node] of nodes.splice(0, bundle.length).entries()) goesTo[bundle[seat]] = node;
  }
  return goesTo.every((node, from) => capacity[node] === capacity[from]) ? lookUp(goesTo, blocks) : undefined;
}

/** Lets bundles in different domains change places for as long as that helps, trying at most `tries` pairs. */
export function exchangeBundles(
  start: Placement,
  { bundles, capacity, domainOf }: { bundles: number[][]; capacity: Int32Array; domainOf: Int32Array },
  measure: (placement: Placement) => Metrics,
  tries: number,
): Placement {
  const blocks = block({ capacity });
  let goesTo = new Int32Array(capacity.length);
  for (const [rank, node] of blocks.entries()) goesTo[node] = start[rank];
  let best = measure(start);
  let left = tries;
  for (let hasGained = true; hasGained; ) {
    hasGained = false;
    for (let a = 1; a < bundles.length && left > 0; a++) {
      for (let b = a + 1; b < bundles.length && left > 0; b++) {
        const these = bundles[a];
        const those = bundles[b];
        const areAlike =
          these.length === those.length && these.every((node, seat) => capacity[node] === capacity[those[seat]]);
        if (!areAlike || domainOf[goesTo[these[0]]] === domainOf[goesTo[those[0]]]) continue;
        left--;
        const next = goesTo.slice();
        for (const [seat, node] of these.entries()) {
          next[node] = goesTo[those[seat]];
          next[those[seat]] = goesTo[node];
        }
        const metrics = measure(lookUp(next, blocks));
        if (isBetter(metrics, best)) [goesTo, best, hasGained] = [next, metrics, true];
      }
    }
  }
  return lookUp(goesTo, blocks);
}
