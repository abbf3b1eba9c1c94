// A program's communicators take turns, so each is a phase with a busiest link of its own. Those that are about as large
// and share no rank, such as the rows of a grid, run side by side and make one phase.
import { groupBy, largest, range, sum } from '../../support/arrays.js';
import { sumTraffic, type Traffic, TrafficBuilder } from '../traffic.js';
import { bytesSentBy } from './expand.js';
import type { Profile, RecordedCollective, RecordedCommunicator } from './profile.js';

/** Each phase costs the search a table of link loads, so the lightest beyond this many are taken together. */
const MOST_PHASES = 12;
/** An uneven split leaves some communicators this much larger than their siblings. */
const ALIKE_IN_SIZE = 1.25;
/** All that find no free turn share the last. Far heavier communicators choose first, so that they are not among those. */
const LAST_TURN = 31;
const OCTAVES_OF_A_BAND = 6;

export interface RecordedPhase {
  /** The members of each of its communicators. */
  communicators: Int32Array[];
  pairs: Traffic;
  collectives: RecordedCollective[];
  /** A rank's mean time in its calls, less what it is known to have waited. Unset if the profile has no times. */
  seconds?: number;
}

type Talker = RecordedCommunicator & { collectives: RecordedCollective[]; bytes: number };

/** The phases that send anything, the heaviest first. */
export function phasesOf(profile: Profile): RecordedPhase[] {
  const calls = groupBy(profile.collectives, ({ members }) => members);
  const talkers = (profile.communicators ?? impliedCommunicators(profile, [...calls.keys()])).map((communicator) => {
    const collectives = calls.get(communicator.members) ?? [];
    const paired = sum(communicator.pairs.map(({ source, target, bytes }) => (source === target ? 0 : bytes)));
    return { ...communicator, collectives, bytes: paired + bytesSentBy(collectives, profile) };
  });
  const bytesOfRank = (group: Talker[]): number => sum(group.map(({ bytes }) => bytes)) / ranksIn(group);
  const groups = bySize(talkers.filter(({ bytes }) => bytes > 0))
    .flatMap((alike) => sideBySide(alike, profile.ranks))
    .map((group) => ({ group, load: bytesOfRank(group) }))
    .sort((a, b) => b.load - a.load)
    .map(({ group }) => group);
  const kept = groups.slice(0, MOST_PHASES - 1).map((group) => [group]);
  const rest = groups.slice(MOST_PHASES - 1);
  return [...kept, ...(rest.length > 0 ? [rest] : [])].map((merged) => phaseOf(merged, profile));
}

function phaseOf(groups: Talker[][], { ranks, times }: Profile): RecordedPhase {
  const talkers = groups.flat();
  const pairs = new TrafficBuilder();
  for (const talker of talkers) for (const { source, target, bytes } of talker.pairs) pairs.add(source, target, bytes);
  const secondsOf = (group: Talker[]): number =>
    sum(group.map(({ seconds, waiting }) => Math.max(0, seconds - waiting))) / ranksIn(group);
  return {
    communicators: talkers.map(({ members }) => members),
    pairs: pairs.build(ranks),
    collectives: talkers.flatMap(({ collectives }) => collectives),
    seconds: times && sum(groups.map(secondsOf)),
  };
}

function ranksIn(group: Talker[]): number {
  return sum(group.map(({ members }) => members.length));
}

function bySize(talkers: Talker[]): Talker[][] {
  const classOf = new Map<number, number>();
  let smallest = 0;
  for (const size of [...new Set(talkers.map(({ members }) => members.length))].sort((a, b) => a - b)) {
    if (size > smallest * ALIKE_IN_SIZE) smallest = size;
    classOf.set(size, smallest);
  }
  return [...groupBy(talkers, ({ members }) => classOf.get(members.length)).values()];
}

/** Each takes the first turn in which all its ranks are free. A rank's turns are the bits of one word. */
function sideBySide(talkers: Talker[], ranks: number): Talker[][] {
  const busy = new Int32Array(ranks);
  const heaviest = largest(talkers.map(({ bytes }) => bytes));
  const ranked = talkers.map((talker) => ({
    talker,
    band: Math.floor(Math.log2(heaviest / talker.bytes) / OCTAVES_OF_A_BAND),
    lowest: talker.members.reduce((a, b) => Math.min(a, b)),
  }));
  const turns = groupBy(
    ranked.sort((a, b) => a.band - b.band || a.lowest - b.lowest).map(({ talker }) => talker),
    ({ members }) => {
      const free = ~members.reduce((taken, rank) => taken | busy[rank], 0) | (1 << LAST_TURN);
      const turn = free & -free;
      for (const rank of members) busy[rank] |= turn;
      return turn;
    },
  );
  return [...turns.values()];
}

/** Version 1 does not say where a pair was sent, so all pairs are one phase. */
function impliedCommunicators({ ranks, pairs }: Profile, known: Int32Array[]): RecordedCommunicator[] {
  const all = [range(ranks), ...known].map(
    (members): RecordedCommunicator => ({ members, pairs: [], seconds: 0, waiting: 0 }),
  );
  const { start, targets, bytes } = sumTraffic([pairs.host, pairs.gpu], ranks);
  for (let source = 0; source < ranks; source++)
    for (let entry = start[source]; entry < start[source + 1]; entry++)
      all[0].pairs.push({ memory: 'host', source, target: targets[entry], bytes: bytes[entry], messages: 1 });
  return all;
}
