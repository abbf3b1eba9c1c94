// Our ways to do a reduction, and the library's own as a schedule, so that the cost model can price it beside them.
import { directAlltoall, ringAllgather } from '../../pattern/library/forms.js';
import { modelOf, type Way, wayOf } from '../../pattern/library/library.js';
import * as forms from '../../pattern/library/reductions.js';
import type { Spread } from '../../pattern/library/rules.js';
import type { CostContext } from '../algorithm.js';
import { type Methods, taskOf } from '../choose/candidates.js';
import type { Ways } from '../job.js';
import type { ReductionName } from '../names.js';
import { amongLeaders, framed, upTree } from './algorithms.js';
import { byHalving } from './exchanges.js';
import { LONGEST_RING, REDUCTION_METHODS } from './methods.js';
import { type Reduction, reductionOf } from './reduction.js';
import { bitReversed } from './shares.js';

/** From here on Open MPI 5 pipelines its two trees, which then move about as many bytes in turn as halving does. */
const PIPELINED_BYTES = 2 ** 16;

/** These are only priced. Nobody can ask for them, and `auto` never takes one. */
const LIBRARY_METHODS: Methods<Reduction> = {
  'two-trees': { algorithm: (options) => framed(options, false, amongLeaders(upTree)), promises: () => false },
  'farthest-first': {
    algorithm: (options) => framed(options, false, (funnel, team) => byHalving(funnel, bitReversed(funnel.fold(team)))),
    promises: () => false,
  },
};

export function reductionWays(name: ReductionName, context: CostContext, spread: Spread): Ways {
  const { ranks } = spread;
  const model = modelOf(context.library);
  return {
    slots: stepsOf(name, spread),
    serves: (algorithm) => taskOf(REDUCTION_METHODS, reductionOf(name, 1, 0), context).serves(algorithm),
    taskFor: (root) => taskOf({ ...REDUCTION_METHODS, ...LIBRARY_METHODS }, reductionOf(name, ranks, root), context),
    usual: (bytes) => [scheduleLike(wayOf(model, name, bytes, spread), name, bytes, ranks)],
  };
}

/** Of all that `auto` builds, roughly: trees, halving and rings. One takes about as long as a receive slot of another collective. */
function stepsOf(name: ReductionName, { ranks, nodes }: Spread): number {
  const ring =
    name === 'reduce-scatter' ? ranks : name === 'allreduce' && ranks * nodes <= LONGEST_RING ** 2 ? nodes : 0;
  return ranks * ((name === 'reduce' ? 10 : 40) + 5 * Math.ceil(Math.log2(ranks)) + 5 * ring);
}

function scheduleLike(way: Way | undefined, name: ReductionName, bytes: number, ranks: number): string {
  const { form, leaderBlocks } = way ?? {};
  const halves = [forms.halvingAllreduce, forms.sharedHalvingAllreduce, forms.halvingReduce].some(
    (one) => one === form,
  );
  if (leaderBlocks !== undefined) {
    if (halves || (name === 'allreduce' && bytes >= PIPELINED_BYTES)) return 'rabenseifner,in-order,leaders';
    return form === forms.doublingAllreduce ? 'hierarchical,in-order' : 'two-trees';
  }
  if (form === forms.doublingAllreduce) return 'recursive-doubling,in-order';
  if (form === forms.farthestFirstReduceScatter) return 'farthest-first';
  const bySquares =
    form === directAlltoall
      ? 'linear'
      : form === forms.ringAllreduce || form === ringAllgather
        ? 'ring,in-order'
        : undefined;
  if (bySquares && ranks <= LONGEST_RING) return bySquares;
  return halves || bySquares || name === 'reduce-scatter' ? 'rabenseifner,in-order' : 'binomial';
}
