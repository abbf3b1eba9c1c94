// The ways in which a job could run on its nodes, each planned and decided.
import {
  type Candidate,
  CHOICES,
  type Choice,
  type Collectives,
  collectivesOf,
  type PlacementName,
  placementOf,
} from '../history/choices.js';
import type { LaunchDecision } from '../launch/decision.js';
import type { SiteFacts } from '../launch/facts.js';
import type { RunRequest } from '../launch/request.js';
import { hostsOf, type Plan, withoutSchedules, withoutTuning } from '../plan/plan.js';
import { AUTO, LIBRARY } from '../schedule/names.js';
import { groupBy } from '../support/arrays.js';
import type { Fact } from '../support/fact.js';
import { warning } from '../support/warnings.js';
import { decide, whyPlain } from './decide.js';
import { makePlans, type Planned, planInOrder, type Trim } from './plan.js';
import { probeLibsplace } from './probe.js';
import type { RunServices } from './services.js';
import { findInstallation, settleTuning } from './tuning.js';

export const IN_ORDER_MAPPERS = { 'slurm-order': 'block', 'switch-order': 'by-switch' } as const;

/** Schedules that are predicted to take more than this share of the tuned library's time are no better. */
const AS_GOOD = 0.97;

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
  const installation = whyPlain(facts) ? undefined : await findInstallation(request, facts);
  const decideOn = async ({ libsplace, ...plans }: Planned): Promise<LaunchDecision> => {
    const decision = decide(request, { ...facts, libsplace }, { ...plans, isRecorded });
    if (decision.kind === 'plain' || decision.plan.tuning === undefined) return decision;
    const tuning = await settleTuning(request, facts, decision.plan.tuning, installation);
    return { ...decision, tuning, plan: tuning.value ? decision.plan : withoutTuning(decision.plan) };
  };
  let found: Promise<Fact<string>> | undefined;
  const findLibsplace = (): Promise<Fact<string>> => {
    found ??= probeLibsplace(request, services, facts);
    return found;
  };
  const needs = { isRecorded, findLibsplace, library: installation?.library };
  const asked = (trim?: Trim): Promise<Planned> => makePlans(request, services, facts, needs, trim);
  const withoutNeedlessSchedules: Trim = async (plan) => {
    if (plan.tuning === undefined || !isAsGoodTuned(plan)) return plan;
    return (await settleTuning(request, facts, plan.tuning, installation)).value ? withoutSchedules(plan) : plan;
  };
  if (range === 'asked' || facts.shape === undefined || whyPlain(facts) || request.storedPlan) {
    const decision = await decideOn(await asked(withoutNeedlessSchedules));
    return [{ choices: [decision.kind === 'plain' ? 'srun' : 'plan'], decision }];
  }

  const { patterns, gpuPatterns } = await services.inputs();
  const hasTraffic = patterns.length + gpuPatterns.length > 0;
  const isMapperNamed = (request.mapper ?? AUTO) !== AUTO;
  const decisions = new Map<PlacementName, LaunchDecision>();
  if (hasTraffic || isMapperNamed) decisions.set('plan', await decideOn(await asked()));
  const inOrder: (keyof typeof IN_ORDER_MAPPERS)[] = [];
  if (range === 'all' || !isMapperNamed) inOrder.push('slurm-order');
  if (range === 'all' || (!isMapperNamed && hasTraffic)) inOrder.push('switch-order');
  // Where the plan has no use for schedules, those of a worse placement could hardly beat it.
  const schedules = planOf(decisions.get('plan'))?.schedules !== undefined;
  for (const name of inOrder) {
    const options = { mapper: IN_ORDER_MAPPERS[name], schedules, ...needs };
    const twin = await twinAmong(decisions, services, facts, options.mapper);
    decisions.set(name, twin ?? (await decideOn(await planInOrder(request, services, facts, options))));
  }
  const all = [...groupBy(decisions, ([, decision]) => decision)].flatMap(([decision, entries]) =>
    variantsOf(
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

export function predictionOf(plan: Plan, collectives: Collectives): number {
  const { predicted, metrics } = plan;
  const changed = { library: undefined, tuning: predicted?.tuned, schedules: predicted?.scheduled }[collectives];
  return changed ?? predicted?.planned ?? metrics.planned.busiestLink;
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

/** One placement with the library's defaults, with its other algorithms, and with schedules, so that each can be measured apart. */
function variantsOf(decision: LaunchDecision, names: PlacementName[], isForced: boolean): DecidedCandidate[] {
  const choicesFor = (collectives: Collectives): Choice[] =>
    CHOICES.filter(
      (choice) => collectivesOf(choice) === collectives && names.some((name) => name === placementOf(choice)),
    );
  if (decision.kind === 'plain') return [{ choices: choicesFor('library'), decision }];
  const { plan, libsplace, tuning } = decision;
  const variant = (collectives: Collectives, own: Plan): DecidedCandidate => ({
    choices: choicesFor(collectives),
    predicted: predictionOf(own, collectives),
    decision: { ...decision, plan: own, tuning: own.tuning || tuning?.reason ? tuning : undefined },
  });
  const scheduled = plan.schedules && libsplace ? [variant('schedules', withoutTuning(plan))] : [];
  if (isForced && scheduled.length > 0) return scheduled;
  const tuned = plan.tuning ? [variant('tuning', withoutSchedules(plan))] : [];
  return [variant('library', withoutTuning(withoutSchedules(plan))), ...tuned, ...scheduled];
}

/** Where the library can do as well by itself, nothing need stand between it and the program. */
function isAsGoodTuned({ predicted, schedules = [] }: Plan): boolean {
  const { tuned = Number.NaN, scheduled = Number.NaN } = predicted ?? {};
  return scheduled > AS_GOOD * tuned && !schedules.some(({ isForced }) => isForced);
}

function forcesSchedules({ libsplace }: RunRequest): boolean {
  return libsplace.schedules.algorithms?.some((name) => name !== AUTO && name !== LIBRARY) ?? false;
}

function planOf(decision?: LaunchDecision): Plan | undefined {
  return decision?.kind === 'placed' ? decision.plan : undefined;
}
