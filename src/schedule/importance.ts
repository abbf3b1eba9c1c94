import type { Pattern } from '../pattern/pattern.js';
import { sum } from '../support/arrays.js';
import type { CostContext } from './algorithm.js';
import type { ScheduleJob } from './job.js';
import { isReduction, isRooted } from './names.js';

/** Up to this many ranks all of a job's schedules are built in a moment. */
const MOST_RANKS_IN_FULL = 1024;
const LEAST_SHARE = 0.01;

/** Whether planning has to pick what it spends time on. */
export function isLarge({ layout }: CostContext): boolean {
  return layout.nodeOf.length > MOST_RANKS_IN_FULL;
}

/** In a large job, leaves out the calls that a profile shows to take under a hundredth of a rank's time in MPI. */
export function jobsThatMatter<Job extends ScheduleJob>(
  jobs: Job[],
  all: readonly ScheduleJob[],
  patterns: readonly Pattern[],
  context: CostContext,
): Job[] {
  if (!isLarge(context)) return jobs;
  const ranks = context.layout.nodeOf.length;
  const pairBytes = sum(
    patterns.flatMap(({ profile }) => Object.values(profile?.pairs ?? {}).map(({ bytes }) => sum(bytes))),
  );
  const ofAllRanks = sum(all.map((job) => roughSeconds(job, context) * (job.members?.length ?? ranks)));
  const mean = (ofAllRanks + pairBytes / context.constants.networkBandwidth) / ranks;
  return jobs.filter((job) => job.calls.length === 0 || roughSeconds(job, context) >= LEAST_SHARE * mean);
}

/** For the busiest rank: a tree's rounds, and the blocks that it must send or receive. */
function roughSeconds({ name, members, slots, calls }: ScheduleJob, { layout, constants }: CostContext): number {
  const ranks = members?.length ?? layout.nodeOf.length;
  const isOneVector = name === 'bcast' || (isReduction(name) && name !== 'reduce-scatter');
  const blocks = isOneVector ? 2 : isRooted(name) || isReduction(name) ? ranks : slots / ranks;
  const latency = Math.log2(ranks) * (constants.networkLatency + 2 * constants.overhead);
  return sum(calls.map(({ bytes, calls }) => calls * latency + (blocks * bytes) / constants.networkBandwidth));
}
