import { excerpt, InputError } from '../input/errors.js';
import type { Pattern } from '../pattern/pattern.js';
import type { Setting } from './algorithm.js';
import { configure, nameOf } from './candidates.js';
import type { ScheduleJob } from './job.js';
import { AUTO, LIBRARY } from './names.js';
import { neighbourhoodJobs } from './neighbourhood/jobs.js';
import { NEIGHBOURHOOD_METHODS } from './neighbourhood/methods.js';

/** The collectives that these patterns name, each once. */
export function jobsOf(patterns: readonly Pattern[], setting: Setting): ScheduleJob[] {
  const jobs = patterns.flatMap((pattern) => neighbourhoodJobs(pattern, setting));
  const merged = new Map<string, ScheduleJob>();
  for (const job of jobs) {
    const key = `${job.name} ${job.fingerprint} ${job.members}`;
    merged.set(key, { ...job, calls: [...(merged.get(key)?.calls ?? []), ...job.calls] });
  }
  return [...merged.values()];
}

/** Refuses a name or an option that no algorithm has, before any work is done. */
export function checkAlgorithms(algorithms: readonly string[]): void {
  for (const text of algorithms.filter((name) => name !== AUTO && name !== LIBRARY)) {
    if (Object.hasOwn(NEIGHBOURHOOD_METHODS, nameOf(text))) configure(NEIGHBOURHOOD_METHODS, text);
    else
      throw new InputError(`there is no algorithm ${excerpt(nameOf(text))}`, {
        hint: `There are ${[AUTO, LIBRARY, ...Object.keys(NEIGHBOURHOOD_METHODS)].join(', ')}.`,
      });
  }
}
