// From version 5 Open MPI's `han` component works in two levels wherever all nodes hold as many of a communicator's ranks.
// Among the leaders it broadcasts and reduces with the nonblocking calls of `libnbc`, and leaves the rest to `tuned`.
import { down, inTurn, up } from './forms.js';
import { canHalve } from './mpich.js';
import { openmpi4 } from './openmpi.js';
import { halvingReduce } from './reductions.js';
import type { LibraryModel, Rule, Rules } from './rules.js';

const FEW_LEADERS = 4;

const bcast: Rule = (leaders) => (leaders <= FEW_LEADERS ? down.star : down.doubling);
const reduce: Rule = (leaders, bytes) => (leaders > 2 && canHalve(leaders, bytes) ? halvingReduce : up.binomial);

const { rules } = openmpi4;
const AMONG_LEADERS: Partial<Rules> = {
  bcast,
  reduce,
  allreduce: (leaders, bytes) => inTurn(reduce(leaders, bytes), bcast(leaders, bytes)),
  gather: rules.gather,
  scatter: rules.scatter,
  allgather: rules.allgather,
};

export const openmpi5: LibraryModel = {
  rules,
  amongLeaders: (operation, _, { isEven }) => (isEven ? AMONG_LEADERS[operation] : undefined),
};
