// What TACS1 and TACS2 share (Subramoni, 2013): steps in which nodes meet in pairs whose routes keep clear of each other.
// The thesis leaves the order of partners open. Nodes with the most left to meet choose first, and take the farthest.
import { type Network, routeBetween, switchesBetween } from '../../fabric/network.js';
import { LoadChange } from '../../map/load-change.js';
import { groupBy, largest } from '../../support/arrays.js';
import { Draft } from '../draft.js';
import type { Layout } from '../layout.js';
import type { Dense } from './dense.js';
import { byNode, everyone } from './teams.js';

/** The thesis did best with one conflict on a link. */
export const USUAL_FLOWS = 2;

const SPARSE_SHARE = 0.05;
/** Modelled routes share a flow out in fractions. */
const ROUNDING = 1e-6;

/** Two places in a list of nodes. */
export type Meeting = [number, number];

export function nodesOf({ nodeOf }: Layout): number[] {
  return [...new Set(nodeOf)];
}

/** Fills at most `most` steps, in which no link has more than `mostFlows` flows, and gives the meetings left over. */
export function planSteps(
  network: Network,
  nodes: number[],
  mostFlows: number,
  most = Infinity,
): { steps: Meeting[][]; left: Meeting[] } {
  const distance = (a: number, b: number): number => switchesBetween(network, nodes[a], nodes[b]);
  const ahead = (a: number, b: number): number => (b - a + nodes.length) % nodes.length;
  const unmet = nodes.map((_, a) =>
    [...nodes.keys()]
      .filter((b) => b !== a)
      .sort((b, c) => distance(a, c) - distance(a, b) || ahead(a, b) - ahead(a, c)),
  );
  const distances = [...new Set(unmet.flatMap((others, a) => [...new Set(others.map((b) => distance(a, b)))]))].sort(
    (a, b) => b - a,
  );
  const load = new LoadChange(network);
  const steps: Meeting[][] = [];
  while (steps.length < most && unmet.some(({ length }) => length > 0)) {
    const step: Meeting[] = [];
    const isBusy = new Uint8Array(nodes.length);
    const choosers = [...nodes.keys()].sort((a, b) => unmet[b].length - unmet[a].length);
    for (const least of distances) {
      for (const flows of new Set([1, mostFlows])) {
        for (const a of choosers) {
          const b = isBusy[a]
            ? undefined
            : unmet[a].find(
                (other) =>
                  !isBusy[other] &&
                  distance(a, other) >= least &&
                  fits(network, load, nodes[a], nodes[other], flows) &&
                  fits(network, load, nodes[other], nodes[a], flows),
              );
          if (b === undefined) continue;
          for (const [from, to] of [
            [a, b],
            [b, a],
          ]) {
            load.addFlow(nodes[from], nodes[to], 1);
            unmet[from].splice(unmet[from].indexOf(to), 1);
            isBusy[from] = 1;
          }
          step.push([a, b]);
        }
      }
    }
    load.clear();
    steps.push(step);
  }
  return { steps, left: unmet.flatMap((others, a) => others.filter((b) => b > a).map((b): Meeting => [a, b])) };
}

function fits(network: Network, load: LoadChange, source: number, target: number, flows: number): boolean {
  const { routeStart, routeLinks, routeShares } = network;
  const route = routeBetween(network, source, target);
  for (let hop = routeStart[route]; hop < routeStart[route + 1]; hop++)
    if (load.values[routeLinks[hop]] + (routeShares ? routeShares[hop] : 1) > flows + ROUNDING) return false;
  return true;
}

/** With at most q ranks on a node a step takes q rounds, in which the rank in seat a meets the one in seat round - a. */
export function draftSteps(problem: Dense, layout: Layout, steps: Meeting[][]): Draft {
  const { ranks } = problem;
  const teams = byNode(everyone(problem), layout);
  const seats = largest(teams.map(({ length }) => length));
  const draft = new Draft(ranks);
  const meet = (step: number, from: number, to: number): void => {
    for (const [seat, source] of teams[from].entries())
      for (const [other, target] of teams[to].entries())
        draft.send(step * seats + ((seat + other) % seats), source, target, source * ranks + target);
  };
  for (const node of teams.keys()) meet(0, node, node);
  for (const [step, meetings] of steps.entries()) {
    for (const [a, b] of meetings) {
      meet(step + 1, a, b);
      meet(step + 1, b, a);
    }
  }
  draft.pacing = 'exchanges';
  return draft;
}

/** DCSS: a schedule is worth making unless the job is spread thinly, or the usual shifts share no link anyway. */
export function hasConflicts(layout: Layout): boolean {
  const { network } = layout;
  const nodes = nodesOf(layout);
  const fullest = largest([...groupBy(nodes, (node) => network.leafOf[node]).values()].map(({ length }) => length));
  if (fullest <= SPARSE_SHARE * nodes.length) return false;
  const load = new LoadChange(network);
  return nodes.some((_, shift) => {
    load.clear();
    for (const [place, node] of nodes.entries()) load.addFlow(node, nodes[(place + shift) % nodes.length], 1);
    return shift > 0 && largest(load.values) > 1 + ROUNDING;
  });
}
