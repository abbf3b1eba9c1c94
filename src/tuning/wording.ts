import { groupBy } from '../support/arrays.js';
import type { Tuning, TuningRule } from './tuning.js';

const MOST_NAMED = 4;

/** As in `knomial for bcast on 16 ranks`. */
export function describeRules({ rules }: Tuning): string {
  const phrases = [...groupBy(rules, phraseOf).keys()];
  const rest = phrases.length - MOST_NAMED;
  return [...phrases.slice(0, MOST_NAMED), ...(rest > 0 ? [`and ${rest} more`] : [])].join(', ');
}

function phraseOf({ collective, algorithm, scope }: TuningRule): string {
  if (scope === undefined) return `${algorithm} for every ${collective}`;
  return `${algorithm} for ${collective} ${scope.areLeaders ? `among ${scope.ranks} nodes` : `on ${scope.ranks} ranks`}`;
}
