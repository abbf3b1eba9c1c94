import { helperOf, ranksOf, type SiteFacts } from '../launch/facts.js';
import { variablesFor } from '../launch/helper/program-variables.js';
import type { RunRequest } from '../launch/request.js';
import type { MapperName } from '../map/mappers.js';
import { isInBlocks } from '../mpi/pmi-mapping.js';
import { resolveShape } from '../plan/job-shape.js';
import { hostsOf, type Plan } from '../plan/plan.js';
import type { PlanRequest } from '../plan/planner.js';
import type { Fact } from '../support/fact.js';
import type { TunableLibrary } from '../tuning/tuning.js';
import { chooseApplyMode, type Plans, usesOfLibsplace, wantsRenumbering, whyPlain } from './decide.js';
import { collectivesNamedBy, namesPersistentCall } from './frameworks/mpi.js';
import type { RunServices } from './services.js';

export interface Planned extends Pick<Plans, 'best' | 'inBlocks'> {
  /** Unset if no plan and no wish needs it. */
  libsplace?: Fact<string>;
}

interface Needs {
  isRecorded: boolean;
  findLibsplace(): Promise<Fact<string>>;
  /** Set if the plans may choose among its algorithms. */
  library?: TunableLibrary;
}

/** Takes from a plan what is not needed, before libsplace is built for it. */
export type Trim = (plan: Plan) => Promise<Plan>;

/** Makes the plans that `decide` chooses between. A second plan, and libsplace, are made only if they could be chosen. */
export async function makePlans(
  request: RunRequest,
  services: RunServices,
  facts: SiteFacts,
  { isRecorded, findLibsplace, library }: Needs,
  trim: Trim = async (plan) => plan,
): Promise<Planned> {
  const libsplaceFor = async (plan?: Plan): Promise<Fact<string> | undefined> =>
    usesOfLibsplace(request, isRecorded, plan).length > 0 ? findLibsplace() : undefined;
  const { shape } = facts;
  if (shape === undefined || whyPlain(facts)) {
    const ranks = ranksOf(facts);
    if (ranks !== undefined && !request.storedPlan) await services.checkInputs(ranks);
    return { libsplace: await libsplaceFor() };
  }
  const asked = await planRequest(request, facts, library);
  const stored = request.storedPlan && (await rebind(services, request.storedPlan, asked));
  const best = request.apply === 'nodes' ? undefined : await trim(stored ?? (await services.plan(asked)));
  const libsplace = best && wantsRenumbering(request, facts, best) ? await findLibsplace() : undefined;
  if (chooseApplyMode(request, { ...facts, libsplace }, best).apply !== 'nodes')
    return { best, libsplace: libsplace ?? (await libsplaceFor(best)) };
  const inBlocks = await trim(
    stored && isInBlocks(hostsOf(stored)) ? stored : await services.plan({ ...asked, keepBlocks: true }),
  );
  return { best, inBlocks, libsplace: libsplace ?? (await libsplaceFor(inBlocks)) };
}

/** The same for a mapper that keeps ranks in blocks, whose one plan can be applied in any way. */
export async function planInOrder(
  request: RunRequest,
  services: RunServices,
  facts: SiteFacts,
  { mapper, schedules, isRecorded, findLibsplace, library }: Needs & { mapper: MapperName; schedules: boolean },
): Promise<Planned> {
  const asked = await planRequest(request, facts, library);
  const plan = await services.plan({
    ...asked,
    keepBlocks: false,
    isBaseline: true,
    mapper,
    schedules: schedules ? asked.schedules : undefined,
  });
  const isNeeded = wantsRenumbering(request, facts, plan) || usesOfLibsplace(request, isRecorded, plan).length > 0;
  return {
    best: request.apply === 'nodes' ? undefined : plan,
    inBlocks: plan,
    libsplace: isNeeded ? await findLibsplace() : undefined,
  };
}

async function planRequest(request: RunRequest, facts: SiteFacts, library?: TunableLibrary): Promise<PlanRequest> {
  const { reorder, schedules, record } = request.libsplace;
  const called = schedules.algorithms ? undefined : await collectivesNamedBy(request);
  const persistent = await namesPersistentCall(request);
  const binds = facts.limits.binds && helperOf(facts).value !== undefined;
  return {
    ...facts.shape,
    mpi: facts.mpi.name,
    survey: facts.survey,
    binding: binds ? { ...facts.binding, variables: variablesFor(request, facts.mpi) } : { binder: 'none' },
    tolerateGaps: true,
    ...(keepsBlocks(request, facts) && { keepBlocks: true }),
    reorder,
    schedules: { ...schedules, called, persistent },
    // A static program's names are not where those of imports are looked for.
    tuning: library && { ...schedules, called: facts.mpi.isStatic ? undefined : called, library },
    // The plan is kept beside the profile, for its report.
    ...(record !== undefined && { views: true }),
  };
}

/** The frameworks of training take a node's ranks to be consecutive. With one task on a node, any plan has them so. */
function keepsBlocks({ training, mapper = 'auto' }: RunRequest, { shape }: SiteFacts): boolean {
  return training !== undefined && mapper === 'auto' && resolveShape(shape ?? {}).some(({ ranks }) => ranks > 1);
}

/** Binds a stored plan on the nodes as they are granted now. */
async function rebind(services: RunServices, plan: Plan, { survey, binding }: PlanRequest): Promise<Plan> {
  const { nodeTopology, gpuTopology } = await services.inputs();
  return (await import('../plan/bind-plan.js')).rebind(plan, { nodeTopology, gpuTopology, survey, binding });
}
