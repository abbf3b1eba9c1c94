// The ways in which leaders work among themselves. Each takes teams that run side by side, and as many rounds as it needs.
import { hypercube } from '../../pattern/algorithms.js';
import { product } from '../../support/arrays.js';
import { passAround } from '../dense/allgathers.js';
import type { Team } from '../dense/teams.js';
import type { Span } from '../form/spans.js';
import type { Funnel } from './funnel.js';
import { bitReversed, cutEvenly, type Share, unite } from './shares.js';

export type Exchange = (funnel: Funnel, team: Team) => void;

/** Groups of up to `radix` members swap whole vectors. With 2 it is recursive doubling. */
export const byMultiplying =
  (radix: number): Exchange =>
  (funnel, everyone) => {
    const sizes = groupSizes(everyone.length, radix);
    const team = funnel.fold(everyone, product(sizes));
    for (const [stage, size] of sizes.entries()) {
      const span = product(sizes.slice(0, stage));
      for (const [seat, source] of team.entries()) {
        const first = seat - (Math.floor(seat / span) % size) * span;
        for (let ahead = 1; ahead < size; ahead++) {
          const target = team[first + ((seat - first + ahead * span) % (size * span))];
          funnel.draft.contribute(funnel.round, source, target, [funnel.whole]);
        }
      }
      funnel.round++;
    }
  };

export const byDoubling = byMultiplying(2);

/** The factors, large ones first, of the highest number up to `members` that has none above `radix`. */
function groupSizes(members: number, radix: number): number[] {
  const sizes: number[] = [];
  let left = members;
  for (let size = Math.min(radix, members); size > 1; size--) for (; left % size === 0; left /= size) sizes.push(size);
  return left === 1 ? sizes : groupSizes(members - 1, radix);
}

/** Partners swap halves of what they hold, and the finished parts come together the same way back. */
export const byHalving: Exchange = (funnel, everyone) => {
  const { name, root } = funnel.problem;
  const team = funnel.fold(everyone);
  const isScattered = name === 'reduce-scatter';
  const shares = isScattered ? funnel.wantedBy(team) : bitReversed(cutEvenly(funnel.whole, team.length));
  const gather = halve(funnel, [team], shares);
  if (!isScattered) gather(name === 'reduce' ? team.indexOf(root) : undefined);
};

export const aroundRing: Exchange = (funnel, team) => {
  if (funnel.problem.name === 'allreduce') shareAroundRings(funnel, [team], [funnel.whole]);
  else reduceAroundRings(funnel, [team], [funnel.wantedBy(team)]);
};

/**
 * Leaves each member with its share of its team's sum. The nearest partner comes first, since it gets the most bytes.
 * Returns what gathers those shares again, in all members or in the one with that seat.
 */
export function halve(funnel: Funnel, teams: readonly Team[], shares: Share[]): (seat?: number) => void {
  const size = shares.length;
  const stages = Math.log2(size);
  const held = [shares];
  for (let span = size / 2; span >= 1; span /= 2)
    held.unshift(held[0].slice(0, span).map((share, seat) => unite([share, held[0][seat + span]])));
  const keptBy = (seat: number, span: number): Share => held[Math.log2(span) + 1][seat % (2 * span)];
  const inStages = (exchange: (team: Team, seat: number, span: number) => void): void => {
    for (const team of teams) hypercube(size, (seat, span) => exchange(team, seat, span));
    funnel.round += stages;
  };
  inStages((team, seat, span) =>
    funnel.draft.contribute(funnel.round + Math.log2(span), team[seat], team[seat ^ span], keptBy(seat ^ span, span)),
  );
  return (goal) =>
    inStages((team, seat, span) => {
      if (goal !== undefined && (seat ^ span ^ goal) >= span) return;
      const round = funnel.round + stages - 1 - Math.log2(span);
      funnel.draft.deliver(round, team[seat], team[seat ^ span], keptBy(seat, span));
    });
}

/** Leaves all members of each ring with its sum over its span. The rings are equally long. */
export function shareAroundRings(funnel: Funnel, rings: readonly Team[], spans: readonly Span[]): void {
  const shares = spans.map((span) => cutEvenly(span, rings[0].length));
  reduceAroundRings(funnel, rings, shares);
  for (const [ring, team] of rings.entries())
    passAround(team, (round, source, target, owner) =>
      funnel.draft.deliver(funnel.round + round, source, target, shares[ring][owner]),
    );
  funnel.round += rings[0].length - 1;
}

/** A share sets out from the member after its owner. */
function reduceAroundRings(funnel: Funnel, rings: readonly Team[], shares: readonly Share[][]): void {
  const size = rings[0].length;
  for (const [ring, team] of rings.entries())
    passAround(team, (round, source, target, start) =>
      funnel.draft.contributeInAnyOrder(funnel.round + round, source, target, shares[ring][(start + size - 1) % size]),
    );
  funnel.round += size - 1;
}
