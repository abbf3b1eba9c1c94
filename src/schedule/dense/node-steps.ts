// What TACS1 and TACS2 share (Subramoni, 2013): steps in which nodes meet in pairs whose routes keep clear of each other.
import type { Network } from '../../fabric/network.js';
import { LoadChange } from '../../map/load-change.js';
import { groupBy, largest } from '../../support/arrays.js';
import { Draft } from '../form/draft.js';
import type { Layout } from '../layout.js';
import type { Dense } from './dense.js';
import { Matcher, type Meeting, ROUNDING } from './matcher.js';
import { byNode, everyone } from './teams.js';

/** The thesis did best with one conflict on a link. */
export const USUAL_FLOWS = 2;

const SPARSE_SHARE = 0.05;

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
  const matcher = new Matcher(network, nodes);
  const steps: Meeting[][] = [];
  while (steps.length < most && matcher.unmet.some(({ length }) => length > 0)) steps.push(matcher.nextStep(mostFlows));
  const left = matcher.unmet.flatMap((others, a) => others.filter((b) => b > a).map((b): Meeting => [a, b]));
  return { steps, left };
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
