import type { Description } from '../pattern/description.js';
import type { RecordedLibrary } from '../pattern/profile/profile.js';
import type { CostConstants } from './choose/constants.js';
import type { Collective } from './collective.js';
import type { Draft } from './form/draft.js';
import type { Layout } from './layout.js';

export interface CostContext {
  layout: Layout;
  constants: CostConstants;
  /** Whose collectives a schedule has to beat, where no profile says. */
  library?: RecordedLibrary;
  /** A pipeline has many messages for each rank, so `auto` builds one only where it is told to. */
  triesPipelines?: boolean;
}

/** Reads the words after an algorithm's name, and gives what drafts its messages. */
export type Algorithm<Problem extends Collective> = (
  options: Description,
) => (problem: Problem, context: CostContext) => Draft;
