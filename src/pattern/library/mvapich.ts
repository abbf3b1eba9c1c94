// MVAPICH tunes its choices for each processor and adapter, which a profile does not name. So this is MPICH with the forms
// that MVAPICH adds to it: rooted collectives and reductions in two levels, and a k-nomial tree for shorter broadcasts.
import { down } from './forms.js';
import { mpich } from './mpich.js';
import type { LibraryModel, ModelledOperation, Rules } from './rules.js';

const LONGEST_KNOMIAL = 65_536;
const IN_TWO_LEVELS: ModelledOperation[] = ['bcast', 'gather', 'scatter', 'reduce', 'allreduce'];

const rules: Rules = {
  ...mpich.rules,
  bcast: (ranks, bytes) => (bytes <= LONGEST_KNOMIAL ? down.knomial : mpich.rules.bcast(ranks, bytes)),
};

export const mvapich: LibraryModel = {
  rules,
  amongLeaders: (operation) => (IN_TWO_LEVELS.includes(operation) ? rules[operation] : undefined),
};
