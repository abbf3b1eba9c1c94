import type { Notices } from '../input/notices.js';
import type { Pattern } from '../pattern/pattern.js';
import type { Setting } from '../schedule/algorithm.js';
import { Contest } from '../schedule/contest.js';
import { encodeSchedule } from '../schedule/encode.js';
import type { ScheduleJob } from '../schedule/job.js';
import { checkAlgorithms, jobsOf } from '../schedule/jobs.js';
import { AUTO, LIBRARY } from '../schedule/names.js';
import { hashOf } from './cache.js';
import type { PlannedSchedule, ScheduleRequest, ScheduleSet } from './plan.js';

/** Receive slots over all ranks. Beyond this `auto` would plan for longer than most jobs could gain. */
const MOST_SLOTS = 2 ** 22;

/** The schedules that are worth having, for the collectives that the patterns name. */
export function planSchedules(
  patterns: readonly Pattern[],
  setting: Setting,
  request: ScheduleRequest,
  notices: Notices,
): ScheduleSet[] {
  const { algorithms = [AUTO], onlyProfiles } = request;
  checkAlgorithms(algorithms);
  const jobs = jobsOf(
    patterns.filter(({ profile }) => profile || !onlyProfiles),
    setting,
  );
  for (const name of algorithms.filter(
    (text) => text !== AUTO && text !== LIBRARY && !jobs.some(({ task }) => task.serves(text)),
  ))
    notices.degrade(`no pattern names a collective that ${name} can do`, 'it is not used');
  const affordable = jobs.filter(
    ({ task }) => task.collective.wanted.length <= MOST_SLOTS || algorithms.some((name) => task.serves(name)),
  );
  if (affordable.length < jobs.length)
    notices.inform(`a collective with more than ${MOST_SLOTS} blocks gets a schedule only from --algorithm NAME`);
  const sets = affordable.map((job) => setOf(job, algorithms));
  return sets.some(({ variants }) => variants.length > 0) ? sets : [];
}

function setOf(job: ScheduleJob, algorithms: readonly string[]): ScheduleSet {
  const contest = new Contest(job);
  const { ranges, irregular } = contest.decide(algorithms);
  const chosen = [...new Set([...ranges.map(({ algorithm }) => algorithm), irregular])].filter(
    (name) => name !== LIBRARY,
  );
  const variants = chosen.map((algorithm): PlannedSchedule => {
    const entrant = contest.entrant(algorithm);
    const { rounds, messages, offNodeMessages } = entrant.census(true);
    const steps = encodeSchedule(entrant.checked);
    return { algorithm, rounds, messages, offNodeMessages, steps, checksum: hashOf(steps) };
  });
  const { name, fingerprint, members, hasOneSize, task } = job;
  return {
    collective: name,
    fingerprint,
    members,
    hasOneSize,
    isForced: algorithms.some((text) => task.serves(text)),
    ranges,
    irregular,
    variants,
  };
}
