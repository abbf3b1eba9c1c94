// The ways in which a job could run on its nodes, each planned and decided.
import {
  type Candidate,
  CHOICES,
  type Choice,
  hasSchedules,
  type PlacementName,
  placementOf,
} from '../history/choices.js';
import type { LaunchDecision } from '../launch/decision.js';
import type { SiteFacts } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import { hostsOf, type Plan } from '../plan/plan.js';
import { AUTO, LIBRARY } from '../schedule/names.js';
import { groupBy } from '../support/arrays.js';
import type { Fact } from '../support/fact.js';
import { warning } from '../support/warnings.js';
import { decide, whyPlain } from './decide.js';
import { makePlans, type Planned, planInOrder } from './plan.js';
import { probeLibsplace } from './probe.js';
import type { RunServices } from './services.js';

export const IN_ORDER_MAPPERS = { 'slurm-order': 'block', 'switch-order': 'by-switch' } as const;

export interface DecidedCandidate extends Candidate {
  decision: LaunchDecision;
}

export interface Wanted {
  /** `asked` is what the options ask for and no more, `hopeful` all that they leave open, and `all` also what they rule out. */
  range: 'asked' | 'hopeful' | 'all';
  isRecorded: boolean;
}

/** Simplest first, and never none. */
export async function planCandidates(
  request: RunRequest,
  services: RunServices,
  facts: SiteFacts,
  { range, isRecorded }: Wanted,
): Promise<DecidedCandidate[]> {
  const decideOn = ({ libsplace, ...plans }: Planned): LaunchDecision =>
    decide(request, { ...facts, libsplace }, { ...plans, isRecorded });
  let found: Promise<Fact<string>> | undefined;
  const findLibsplace = (): Promise<Fact<string>> => {
    found ??= probeLibsplace(request, services, facts);
    return found;
  };
  const asked = (): Promise<Planned> => makePlans(request, services, facts, { isRecorded, findLibsplace });
  if (range === 'asked' || facts.shape === undefined || whyPlain(facts) || request.storedPlan) {
    const decision = decideOn(await asked());
    return [{ choices: [decision.kind === 'plain' ? 'srun' : 'plan'], decision }];
  }

  const { patterns, gpuPatterns } = await services.inputs();
  const hasTraffic = patterns.length + gpuPatterns.length > 0;
  const isMapperNamed = (request.mapper ?? AUTO) !== AUTO;
  const decisions = new Map<PlacementName, LaunchDecision>();
  if (hasTraffic || isMapperNamed) decisions.set('plan', decideOn(await asked()));
  const inOrder: (keyof typeof IN_ORDER_MAPPERS)[] = [];
  if (range === 'all' || !isMapperNamed) inOrder.push('slurm-order');
  if (range === 'all' || (!isMapperNamed && hasTraffic)) inOrder.push('switch-order');
  // Where the plan has no use for schedules, those of a worse placement could hardly beat it.
  const schedules = planOf(decisions.get('plan'))?.schedules !== undefined;
  for (const name of inOrder) {
    const options = { mapper: IN_ORDER_MAPPERS[name], schedules, isRecorded, findLibsplace };
    const twin = await twinAmong(decisions, services, facts, options.mapper);
    decisions.set(name, twin ?? decideOn(await planInOrder(request, services, facts, options)));
  }
  const all = [...groupBy(decisions, ([, decision]) => decision)].flatMap(([decision, entries]) =>
    withAndWithoutSchedules(
      decision,
      entries.map(([name]) => name),
      range !== 'all' && forcesSchedules(request),
    ),
  );
  const placed = all.filter(({ decision }) => decision.kind === 'placed');
  const rankOf = ({ choices }: Candidate): number => CHOICES.indexOf(choices[0]);
  return placed.length > 0 ? placed.sort((a, b) => rankOf(a) - rankOf(b)) : [{ ...all[0], choices: ['srun'] }];
}

/** The user's own line, with libsplace under it if it is to be recorded. */
export function plainSrun(libsplace?: string): DecidedCandidate {
  return {
    choices: ['srun'],
    decision: { kind: 'plain', reason: warning('plain-is-fastest'), warnings: [], libsplace },
  };
}

export function predictionOf(plan: Plan, withSchedules: boolean): number {
  const { predicted, metrics } = plan;
  return (withSchedules ? predicted?.scheduled : undefined) ?? predicted?.planned ?? metrics.planned.busiestLink;
}

/** Binding and schedules take time, so they are not planned twice for one placement. */
async function twinAmong(
  decisions: Map<PlacementName, LaunchDecision>,
  services: RunServices,
  { shape }: SiteFacts,
  mapper: 'block' | 'by-switch',
): Promise<LaunchDecision | undefined> {
  if (decisions.size === 0) return undefined;
  const hosts = hostsOf(await services.plan({ ...shape, mapper, tolerateGaps: true, binding: { binder: 'none' } }));
  return [...decisions.values()].find((decision) =>
    planOf(decision)?.ranks.every(({ host }, rank) => host === hosts[rank]),
  );
}

function withAndWithoutSchedules(
  decision: LaunchDecision,
  names: PlacementName[],
  isForced: boolean,
): DecidedCandidate[] {
  const choicesFor = (schedules: boolean): Choice[] =>
    CHOICES.filter(
      (choice) => hasSchedules(choice) === schedules && names.some((name) => name === placementOf(choice)),
    );
  if (decision.kind === 'plain') return [{ choices: choicesFor(false), decision }];
  const { schedules, ...bare } = decision.plan;
  const predicted = bare.predicted && { ...bare.predicted, scheduled: undefined };
  const without = {
    choices: choicesFor(false),
    predicted: predictionOf(bare, false),
    decision: { ...decision, plan: { ...bare, predicted } },
  };
  if (schedules === undefined || decision.libsplace === undefined) return [without];
  return [
    ...(isForced ? [] : [without]),
    { choices: choicesFor(true), predicted: predictionOf(decision.plan, true), decision },
  ];
}

function forcesSchedules({ libsplace }: RunRequest): boolean {
  return libsplace.schedules.algorithms?.some((name) => name !== AUTO && name !== LIBRARY) ?? false;
}

function planOf(decision?: LaunchDecision): Plan | undefined {
  return decision?.kind === 'placed' ? decision.plan : undefined;
}
