import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Cache, hashOf } from '../support/cache.js';
import { InputError, SplaceError } from '../support/errors.js';
import type { Notices } from '../support/notices.js';
import type { Progress } from '../support/progress.js';
import type { LazyInputs } from './inputs.js';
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
    watch(async (progress) => {
      const { notes, ...parsed } = await inputs.parse(request.hosts ?? []);
      const { strict, fromSite } = inputs.sources;
      const plan = await makePlan({
        ...request,
        ...parsed,
        strict,
        threads,
        progress,
        tolerateGaps: request.tolerateGaps || fromSite,
      });
      return { ...plan, notes: [...notes, ...plan.notes] };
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
