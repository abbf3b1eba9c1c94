import { Description } from '../../pattern/description.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Algorithm, CostContext } from '../algorithm.js';
import type { Collective } from '../collective.js';
import { type CheckedSchedule, check } from '../form/check.js';
import type { Draft } from '../form/draft.js';
import { lower } from '../form/lower.js';
import { lowerReduction } from '../form/lower-reduction.js';

export interface Method<Problem extends Collective> {
  algorithm: Algorithm<Problem>;
  /** Whether it can do this collective at all. */
  serves?(problem: Problem): boolean;
  /** Whether `auto` should spend time on it. Without this it is only shown, since the model never has it win. */
  promises?(problem: Problem, context: CostContext): boolean;
  /** The options with which `auto` tries it; by default, just none. */
  variants?: string[];
}

export type Methods<Problem extends Collective> = Record<string, Method<Problem>>;

/** One collective on one communicator, with the algorithms that could do it. */
export interface Task {
  collective: Collective;
  context: CostContext;
  serves(algorithm: string): boolean;
  /** What `auto` tries, or with `all` everything that serves and is worth showing. */
  candidates(all: boolean): string[];
  /** `algorithm` is a name with any options, as in `friends,k=3`. */
  draft(algorithm: string): Draft;
  /** Drafts, lowers and checks. */
  build(algorithm: string): CheckedSchedule;
}

export function taskOf<Problem extends Collective>(
  methods: Methods<Problem>,
  problem: Problem,
  context: CostContext,
): Task {
  const serves = (algorithm: string): boolean =>
    Object.hasOwn(methods, nameOf(algorithm)) && (methods[nameOf(algorithm)].serves?.(problem) ?? true);
  const draftOf = (algorithm: string): Draft => configure(methods, algorithm)(problem, context);
  return {
    collective: problem,
    context,
    serves,
    candidates: (all) =>
      Object.entries(methods).flatMap(([name, { promises, variants = [''] }]) => {
        const isWanted = serves(name) && (promises ? promises(problem, context) : all);
        return isWanted ? variants.map((options) => (options ? `${name},${options}` : name)) : [];
      }),
    draft: draftOf,
    build: (algorithm) => {
      const draft = draftOf(algorithm);
      const schedule = problem.reduction
        ? lowerReduction(draft, problem)
        : lower(draft, problem, context.layout.nodeOf);
      return check(schedule, problem);
    },
  };
}

export function nameOf(algorithm: string): string {
  return algorithm.split(',')[0];
}

export function configure<Problem extends Collective>(
  methods: Methods<Problem>,
  text: string,
): ReturnType<Algorithm<Problem>> {
  try {
    const options = new Description(text.slice(nameOf(text).length));
    const draft = methods[nameOf(text)].algorithm(options);
    options.finish();
    return draft;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`bad algorithm ${excerpt(text)}: ${error.message}`, { hint: error.hint });
  }
}
