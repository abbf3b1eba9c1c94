import type { Description } from '../pattern/description.js';
import type { CostConstants } from './choose/constants.js';
import type { Collective } from './collective.js';
import type { Draft } from './form/draft.js';
import type { Layout } from './layout.js';

export interface CostContext {
  layout: Layout;
  constants: CostConstants;
}

/** Reads the words after an algorithm's name, and gives what drafts its messages. */
export type Algorithm<Problem extends Collective> = (
  options: Description,
) => (problem: Problem, context: CostContext) => Draft;
