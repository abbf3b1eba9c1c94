// Which of the collectives that are left to `auto` get its time. A small job has every algorithm built for every size of
// block. A large one decides once for each kind of communicator, for the sizes that are called, and builds what pays.
import type { Choosers } from '../schedule/choose/choosers.js';
import type { ScheduleJob } from '../schedule/job.js';
import { ONE_SIDED } from '../schedule/names.js';
import { sum } from '../support/arrays.js';
import { type DecidedJob, decideJob, type Wishes } from './schedule-sets.js';

/** Of a large job's schedules in the plan, which the launch has to hand to the ranks. */
const MOST_CHARACTERS = 2 ** 24;

/** Decides as many jobs as `mostSlots` receive slots allow. */
export function decideAffordable(
  jobs: ScheduleJob[],
  choosers: Choosers,
  wishes: Wishes,
  mostSlots: number,
): DecidedJob[] {
  const deciderOf = (job: ScheduleJob): ScheduleJob => (wishes.isThrifty ? choosers.firstLike(job) : job);
  const slotsOf = ({ slots, roots }: ScheduleJob): number => (wishes.isThrifty ? slots : slots * roots.length);
  const deciders = affordable([...new Set(jobs.map(deciderOf))], mostSlots, slotsOf);
  return jobs.filter((job) => deciders.has(deciderOf(job))).map((job) => decideJob(job, choosers, wishes));
}

/** Of a large job's decisions, those to build, and those for which the plan has no room. */
export function keepWhatPays(
  decided: DecidedJob[],
  arePaying: (jobs: DecidedJob[]) => boolean,
): { kept: DecidedJob[]; tooLarge: ScheduleJob[] } {
  const hopeful = decided.filter(({ hasSchedule }) => hasSchedule);
  const sizes = new Map(hopeful.map(({ job, size }) => [job, size()]));
  const fitting = affordable([...sizes.keys()], MOST_CHARACTERS, (job) => sizes.get(job) ?? 0);
  const held = hopeful.filter(({ job }) => fitting.has(job));
  const isWorthIt = held.some(({ saving }) => saving) && arePaying(held);
  return {
    // Guesses and puts have no predicted saving, and stay either way.
    kept: held.filter(({ job, saving }) => isWorthIt || !saving || job.serves(ONE_SIDED)),
    tooLarge: [...sizes.keys()].filter((job) => !fitting.has(job)),
  };
}

/** Those with the most calls come first. */
function affordable(jobs: ScheduleJob[], room: number, sizeOf: (job: ScheduleJob) => number): Set<ScheduleJob> {
  const countCalls = ({ calls }: ScheduleJob): number => sum(calls.map((call) => call.calls));
  let left = room;
  return new Set(
    jobs
      .toSorted((a, b) => countCalls(b) - countCalls(a))
      .filter((job) => {
        const fits = sizeOf(job) <= left;
        if (fits) left -= sizeOf(job);
        return fits;
      }),
  );
}
