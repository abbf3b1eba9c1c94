// A leaf whose uplink the load fills only now and then gives mixed votes, and its nodes may settle in wrong groups.
// Such groups are handed on as one. The search inside that then finds a load that suits them.
import { groupBy, range, sum } from '../../support/arrays.js';
import type { Grouping } from './grouping.js';
import type { Ties } from './votes.js';

const FEWEST_FAST_VOTES = 5;
const LEAST_FAST_SHARE = 0.15;
const STANDARD_ERRORS = 4;

interface Tally {
  pair: [number, number];
  fast: number;
  all: number;
}

/** Joins the groups between which far more flows were fast than between the others. */
export function joinConfused({ groups, groupOf }: Grouping, ties: Ties[]): number[][] {
  const tallies = new Map<number, Tally>();
  for (const [node, { partners, weights }] of ties.entries()) {
    for (const [index, partner] of partners.entries()) {
      const [a, b] = [groupOf[node], groupOf[partner]];
      if (a >= b) continue;
      const tally = tallies.get(a * groups.length + b) ?? { pair: [a, b], fast: 0, all: 0 };
      tally.all++;
      if (weights[index] > 0) tally.fast++;
      tallies.set(a * groups.length + b, tally);
    }
  }
  const fastInAll = sum([...tallies.values()].map(({ fast }) => fast));
  const votesInAll = sum([...tallies.values()].map(({ all }) => all));
  let joined = range(groups.length);
  for (const { pair, fast, all } of tallies.values()) {
    const usual = (all * (fastInAll - fast + 1)) / (votesInAll - all + 1);
    if (fast < Math.max(FEWEST_FAST_VOTES, LEAST_FAST_SHARE * all, usual + STANDARD_ERRORS * Math.sqrt(usual)))
      continue;
    const [kept, gone] = pair.map((group) => joined[group]);
    joined = joined.map((group) => (group === gone ? kept : group));
  }
  const result = [...groupBy(groupOf.keys(), (node) => joined[groupOf[node]]).values()];
  return result.length > 1 ? result : groups;
}
