import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isKept } from '../fabric/discovered/kept-fabric.js';
import type { Domains } from '../fabric/domains.js';
import { type Cache, hashOf } from '../support/cache.js';
import { InputError, SplaceError } from '../support/errors.js';
import type { Notices } from '../support/notices.js';
import type { Progress } from '../support/progress.js';
import { domainsInFabric, type Inputs, type LazyInputs } from './inputs.js';
import type { JobShape } from './job-shape.js';
import { type MappingOptions, makePlan, type Workload } from './make-plan.js';
import { formatPlan, type Plan } from './plan.js';

export type PlanRequest = JobShape &
  MappingOptions &
  Pick<
    Workload,
    | 'mpi'
    | 'tolerateGaps'
    | 'survey'
    | 'binding'
    | 'reorder'
    | 'schedules'
    | 'tuning'
    | 'views'
    | 'domains'
    | 'isBaseline'
  >;
export type Planner = (request: PlanRequest) => Promise<Plan>;

export interface PlannerTools {
  cache?: Cache;
  notices: Notices;
  threads?: number;
  /** Runs work that may be slow, and shows how far it has come. */
  watch(work: (progress?: Progress) => Promise<Plan>): Promise<Plan>;
}

/** Plans from one set of inputs, and takes from the cache what was planned before. */
export function createPlanner(inputs: LazyInputs, { cache, notices, threads, watch }: PlannerTools): Planner {
  const planAfresh: Planner = (request) =>
    watch((progress) => {
      const { strict, fromSite } = inputs.sources;
      const tolerateGaps = request.tolerateGaps || fromSite;
      return planWithWhatServes(inputs, request, async ({ notes, ...parsed }, domains) => {
        const plan = await makePlan({ ...request, ...parsed, domains, strict, threads, progress, tolerateGaps });
        return { ...plan, notes: [...notes, ...plan.notes] };
      });
    });
  if (cache === undefined) return planAfresh;
  return async (request) => {
    const key = hashOf(buildStamp(), inputs.fingerprint(), JSON.stringify(request));
    const cached = await recall(cache.find('plans', `${key}.json`));
    if (cached) return cached;
    // A plan that rests on Slurm's names for the hosts is kept under those too, since they can change.
    const names = await inputs.namesFor(request.hosts ?? []);
    const name = `${names ? hashOf(key, JSON.stringify(names)) : key}.json`;
    const cachedByNames = names && (await recall(cache.find('plans', name)));
    if (cachedByNames) return cachedByNames;
    const plan = await planAfresh(request);
    try {
      cache.store('plans', name, formatPlan(plan));
    } catch (error) {
      if (!(error instanceof SplaceError)) throw error;
      notices.inform(`${error.message}; the plan is not cached`);
    }
    return plan;
  };
}

/** What was discovered is a part of the cluster, and the user did not name it, so it must not refuse a job. */
async function planWithWhatServes(
  inputs: LazyInputs,
  request: PlanRequest,
  plan: (parsed: Inputs, domains?: Domains) => Promise<Plan>,
): Promise<Plan> {
  const parsed = await inputs.parse(request.hosts ?? []);
  const found = request.domains === undefined ? domainsInFabric(parsed) : undefined;
  try {
    return await plan(parsed, request.domains ?? found);
  } catch (error) {
    if (!(error instanceof InputError && isKept(parsed.fabric))) throw error;
    const { notes, ...rest } = found && request.hosts ? parsed : await inputs.parseWithoutKept(request.hosts ?? []);
    const leftOut = isKept(rest.fabric) ? 'the NVLink domains that were discovered are' : 'what was discovered is';
    return plan({ ...rest, notes: [...notes, `${error.message}; ${leftOut} left out`] }, request.domains);
  }
}

async function recall(path: string | undefined): Promise<Plan | undefined> {
  if (path === undefined) return undefined;
  try {
    return (await import('./plan-file.js')).loadPlan(path);
  } catch (error) {
    // A damaged entry is planned again and replaced.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Another build may map differently, even under the same version number. */
function buildStamp(): string {
  return `${import.meta.url} ${statSync(fileURLToPath(import.meta.url)).mtimeMs}`;
}
