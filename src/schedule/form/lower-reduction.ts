// Turns a reduction's messages into steps, round by round, since what a rank holds depends on what the others have sent.
import { bucketsOf, groupBy, largest } from '../../support/arrays.js';
import type { Collective } from '../collective.js';
import type { Draft } from './draft.js';
import { type Parcel, ReducingRank } from './reducing-rank.js';
import type { Schedule } from './schedule.js';
import { Steps } from './steps.js';

export function lowerReduction(draft: Draft, collective: Collective): Schedule {
  const { messages, pieces, divisions } = draft;
  const ranks = Array.from({ length: draft.ranks }, (_, rank) => new ReducingRank(rank, collective, divisions));
  const rounds = bucketsOf(messages.round.view(), largest(messages.round.view()) + 1);
  const { start, members } = bucketsOf(pieces.message.view(), messages.round.length);
  for (let round = 0; round + 1 < rounds.start.length; round++) {
    const parcels: Parcel[] = [];
    for (const message of rounds.members.subarray(rounds.start[round], rounds.start[round + 1])) {
      const parts = [];
      for (let index = start[message]; index < start[message + 1]; index++)
        parts.push({ from: pieces.from.items[members[index]], to: pieces.to.items[members[index]] });
      const role = pieces.block.items[members[start[message]]];
      parcels.push(ranks[messages.source.items[message]].send(messages.target.items[message], role, parts));
    }
    for (const [target, arriving] of groupBy(parcels, (parcel) => parcel.target)) ranks[target].receive(arriving);
  }
  const steps = new Steps();
  for (const rank of ranks) rank.finish(steps);
  return steps.finish(new Set(messages.round.view()).size, divisions);
}
