import type { Pattern } from '../pattern/pattern.js';
import { excerpt, InputError } from '../support/errors.js';
import type { CostContext } from './algorithm.js';
import { configure, nameOf } from './choose/candidates.js';
import { denseJobs, worldJobs } from './dense/jobs.js';
import { DENSE_METHODS } from './dense/methods.js';
import type { ScheduleJob } from './job.js';
import { AUTO, type CollectiveName, LIBRARY } from './names.js';
import { neighbourhoodJobs } from './neighbourhood/jobs.js';
import { NEIGHBOURHOOD_METHODS } from './neighbourhood/methods.js';
import { REDUCTION_METHODS } from './reduction/methods.js';

/**
 * The collectives that these patterns name, each once. With `called`, the ones that the program is known to call, only
 * those are taken from descriptions. Without it all are, and unless a profile tells, so are the dense ones on the world.
 */
export function jobsOf(
  patterns: readonly Pattern[],
  context: CostContext,
  called?: readonly CollectiveName[],
): ScheduleJob[] {
  const hasGraphs = called?.some((name) => name.startsWith('neighbor')) ?? true;
  const named = patterns.flatMap((pattern) =>
    [
      ...(pattern.profile || hasGraphs ? neighbourhoodJobs(pattern, context) : []),
      ...denseJobs(pattern, context),
    ].filter(({ name }) => pattern.profile || (called?.includes(name) ?? true)),
  );
  const merged = new Map<string, ScheduleJob>();
  for (const job of [...named, ...(called || patterns.some(({ profile }) => profile) ? [] : worldJobs(context))]) {
    const key = `${job.name} ${job.fingerprint} ${job.members}`;
    const known = merged.get(key);
    merged.set(
      key,
      known
        ? { ...known, roots: [...new Set([...known.roots, ...job.roots])], calls: [...known.calls, ...job.calls] }
        : job,
    );
  }
  return [...merged.values()];
}

/** Refuses a name or an option that no algorithm has, before any work is done. */
export function checkAlgorithms(algorithms: readonly string[]): void {
  for (const text of algorithms.filter((name) => name !== AUTO && name !== LIBRARY)) {
    if (Object.hasOwn(NEIGHBOURHOOD_METHODS, nameOf(text))) configure(NEIGHBOURHOOD_METHODS, text);
    else if (Object.hasOwn(DENSE_METHODS, nameOf(text))) configure(DENSE_METHODS, text);
    else if (Object.hasOwn(REDUCTION_METHODS, nameOf(text))) configure(REDUCTION_METHODS, text);
    else {
      const names = [
        AUTO,
        LIBRARY,
        ...Object.keys({ ...NEIGHBOURHOOD_METHODS, ...DENSE_METHODS, ...REDUCTION_METHODS }),
      ];
      throw new InputError(`there is no algorithm ${excerpt(nameOf(text))}`, {
        hint: `There are ${names.join(', ')}.`,
      });
    }
  }
}
