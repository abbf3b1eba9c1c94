import { checkLimit } from '../input/limits.js';
import { costContextOf } from '../plan/cost-context.js';
import { libraryOf } from '../plan/tuning.js';
import type { ScheduleJob } from '../schedule/job.js';
import { checkAlgorithms, jobsOf } from '../schedule/jobs.js';
import { collectiveOf, isRooted } from '../schedule/names.js';
import { minimumBy, sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { TunableLibrary } from '../tuning/tuning.js';
import { Context } from './context.js';
import { readPlanRequest } from './plan-flags.js';

type JobFlags = Omit<Parameters<typeof Context.of>[0], 'algorithm'> &
  Parameters<typeof readPlanRequest>[0] & { collective: string; algorithm: string; root?: number };

export interface FoundJob {
  job: ScheduleJob;
  /** Set if a profile or a setting names a library whose algorithms can be chosen. */
  library?: TunableLibrary;
  /** The node of each rank of the world. */
  nodeOf: Int32Array;
}

/** Places the ranks as `plan` would, and finds the communicator with the most calls of the collective. */
export async function findScheduleJob(flags: JobFlags): Promise<FoundJob> {
  checkAlgorithms([flags.algorithm]);
  const context = await Context.of({ ...flags, algorithm: undefined });
  const [request, costs] = [readPlanRequest(flags, context.settings), await context.costs()];
  const [plan, inputs] = [await context.plan(request), await (await context.inputs()).parse()];
  for (const note of plan.notes) context.notices.inform(note);
  const costContext = costContextOf(plan, { ...inputs, ...request }, costs);
  const patterns = [...inputs.patterns, ...inputs.gpuPatterns];
  const jobs = jobsOf(patterns, costContext).filter(({ name }) => name === collectiveOf(flags.collective));
  if (jobs.length > 0) {
    const busiest = minimumBy(jobs, ({ calls }) => -sum(calls.map((call) => call.calls)));
    const job = withRoot(busiest, plan.ranks.length, flags.root);
    return { job, library: libraryOf(patterns, costContext), nodeOf: costContext.layout.nodeOf };
  }
  throw new InputError(`no pattern has a communicator for ${flags.collective}`, {
    hint: 'Give a stencil, a traffic file, or a profile of a run that calls it.',
  });
}

function withRoot(job: ScheduleJob, worldRanks: number, root?: number): ScheduleJob {
  const ranks = job.members?.length ?? worldRanks;
  checkLimit('rank pairs', job.slots);
  if (root === undefined) return job;
  if (!isRooted(job.name)) throw new InputError(`${job.name} has no root`);
  if (root >= ranks) throw new InputError(`the root must be below ${ranks}, the number of ranks`);
  return { ...job, roots: [root] };
}
