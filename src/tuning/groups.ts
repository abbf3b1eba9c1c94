// A rule cannot name a communicator. So the calls are put into groups that one rule would govern together.
import { type Calls, callsOf } from '../schedule/job.js';
import { groupBy } from '../support/arrays.js';
import type { AlgorithmPricer } from './pricer.js';
import { blocksIn, type RuleScope, type TunedCollective } from './tuning.js';

/** MPICH reads a size as an `int`. */
const MOST_BYTES = 2 ** 31 - 1;

/** Calls of about one size on one communicator. */
export interface PricedCalls extends Calls {
  pricer: AlgorithmPricer;
  blockBytes: number;
}

export interface CallGroup {
  collective: TunedCollective;
  scope?: RuleScope;
  members: PricedCalls[];
}

/** Only the groups of which enough is known to make a rule. */
export function groupCalls(pricers: readonly AlgorithmPricer[]): CallGroup[] {
  const calls = pricers.flatMap(pricedCalls);
  const hidden = calls.filter(
    ({ pricer, blockBytes }) => pricer.tuner.hidesLeaders && pricer.playersAt(blockBytes).areLeaders,
  );
  const hiddenSizes = new Set(hidden.flatMap(({ pricer: { spread } }) => [spread.nodes, spread.ranks / spread.nodes]));
  const groups = [...groupBy(calls, (one) => JSON.stringify([one.pricer.job.name, scopeOf(one)])).values()].map(
    (members) => ({ collective: members[0].pricer.job.name, scope: scopeOf(members[0]), members }),
  );
  return groups.filter(({ collective, scope, members }) => {
    // Memory on a GPU has other costs, and on one node the library knows better than the model.
    if (members.some(({ onGpu }) => onGpu) || members.every(({ pricer }) => pricer.spread.nodes === 1)) return false;
    // For an operation that does not commute, the library has other defaults and ways out.
    if (members.some(({ arithmetic }) => arithmetic === 'ordered')) return false;
    // Only a profile tells all that a rule without a scope would govern.
    if (scope === undefined) return members.every(({ pricer }) => pricer.job.calls.length > 0);
    return !hiddenSizes.has(scope.ranks) && scope.upTo * blocksIn(collective, scope.ranks) <= MOST_BYTES;
  });
}

function pricedCalls(pricer: AlgorithmPricer): PricedCalls[] {
  return callsOf(pricer.job)
    .map((some) => ({ ...some, pricer, blockBytes: some.bytes / some.calls }))
    .filter(({ blockBytes }) => blockBytes >= 1 && pricer.spread.ranks > 1);
}

/** A profile knows sizes to the power of two. All other sizes keep the default. */
function scopeOf({ pricer, blockBytes }: PricedCalls): RuleScope | undefined {
  if (pricer.tuner.unscoped.includes(pricer.job.name)) return undefined;
  const from = 2 ** Math.floor(Math.log2(blockBytes));
  return { ...pricer.playersAt(blockBytes), from, upTo: 2 * from - 1 };
}
