// No dump says what was meant to be cabled, so a switch is compared with the others that hang from the same switches.
import { UndirectedGraph } from 'graphology';
import { connectedComponents } from 'graphology-components';
import { largest, sum, tally } from '../../support/arrays.js';
import { commonest, type Fabric } from '../fabric.js';
import type { Tier } from '../tiers.js';

export interface MissingCables {
  switch: string;
  /** The switch above; null where its siblings are too unlike to tell which. */
  to: string | null;
  found: number;
  expected: number;
}

export function findMissingCables(fabric: Fabric, tiers: Tier[]): MissingCables[] {
  const bundles = tiers.map(({ up }) => tally(up.map((link) => fabric.links[link].to)));
  return groupSiblings(bundles).flatMap((siblings) => {
    const usualOf = (measure: (index: number) => number): number => commonest(siblings.map(measure)) ?? 0;
    const parents = [...new Set(siblings.flatMap((index) => [...bundles[index].keys()]))];
    const widths = parents.map((parent) => usualOf((index) => bundles[index].get(parent) ?? 0));
    const mostUp = largest(siblings.map((index) => tiers[index].up.length));
    // The usual bundles still show the design when most switches have each lost some cable.
    const usualUp = Math.max(
      usualOf((index) => tiers[index].up.length),
      Math.min(sum(widths), mostUp),
    );
    const usualDown = usualOf((index) => tiers[index].down.length);
    return siblings.flatMap((index): MissingCables[] => {
      const { up, down } = tiers[index];
      const isBuiltSmaller = down.length <= usualDown / 2 && down.length * usualUp <= usualDown * up.length;
      if (up.length >= usualUp || isBuiltSmaller) return [];
      const { name } = fabric.switches[index];
      const gaps = parents
        .map((parent, at) => ({
          switch: name,
          to: fabric.switches[parent].name,
          found: bundles[index].get(parent) ?? 0,
          expected: widths[at],
        }))
        .filter(({ found, expected }) => found < expected);
      const isExplained = sum(gaps.map(({ found, expected }) => expected - found)) === usualUp - up.length;
      return isExplained ? gaps : [{ switch: name, to: null, found: up.length, expected: usualUp }];
    });
  });
}

/** Switches that share a parent, directly or through one another: the leaves of a pod, or the spines of a plane. */
function groupSiblings(bundles: Map<number, number>[]): number[][] {
  const graph = new UndirectedGraph();
  for (const [index, parents] of bundles.entries()) {
    for (const parent of parents.keys()) graph.mergeEdge(index, `parent ${parent}`);
  }
  return connectedComponents(graph).map((members) => members.map(Number).filter(Number.isInteger));
}
