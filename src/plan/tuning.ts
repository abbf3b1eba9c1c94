import { namedLibrary } from '../pattern/library/library.js';
import type { Pattern } from '../pattern/pattern.js';
import type { CostContext } from '../schedule/algorithm.js';
import { AUTO, isReduction } from '../schedule/names.js';
import { chooseRules } from '../tuning/choose.js';
import { tunerOf } from '../tuning/tuners.js';
import { TUNED_COLLECTIVES, type TunableLibrary } from '../tuning/tuning.js';
import type { Plan, TuningRequest } from './plan.js';
import type { Routing } from './routing.js';
import { scheduledTime } from './scheduled-time.js';
import type { TimeModel } from './time-model.js';

/** Unless all the traffic is predicted to gain this much, nothing is set. */
const LEAST_GAIN = 0.01;

/** What the plan gains by choosing among the library's own algorithms. Nothing where its defaults are about as good. */
export function planTuning(
  { predicted }: Plan,
  patterns: readonly Pattern[],
  context: CostContext,
  request: TuningRequest,
  { routing, model }: { routing: Routing; model?: TimeModel },
): Pick<Plan, 'tuning' | 'predicted'> {
  const { algorithms = [AUTO], called, library = libraryOf(patterns, context) } = request;
  if (predicted === undefined || library === undefined || !algorithms.includes(AUTO)) return {};
  // A rule cannot tell sums of integers from others, whose last bits another algorithm would change.
  const collectives = TUNED_COLLECTIVES.filter((name) => request.reductions === 'reorder' || !isReduction(name));
  const { rules, savings } = chooseRules(patterns, context, { library, collectives, called });
  if (rules.length === 0) return {};
  const tuned = scheduledTime(savings, routing, context.constants.injectionBandwidth, model);
  if (tuned >= (1 - LEAST_GAIN) * predicted.planned) return {};
  return { tuning: { tuner: library.tuner, rules }, predicted: { ...predicted, tuned } };
}

/** Without a program to look at, it is the profile's, or else the one that a setting names. */
export function libraryOf(patterns: readonly Pattern[], context: CostContext): TunableLibrary | undefined {
  const [library = context.library] = patterns.flatMap(({ profile }) => (profile && namedLibrary(profile)) ?? []);
  const tuner = library && tunerOf(library);
  return tuner && { tuner };
}
