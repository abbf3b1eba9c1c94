// Turns recorded collectives into the messages that the profile's library sends for them. With `nodeOf`, the node of each
// rank, that includes the forms that go through a leader on each node. What those send inside a node is left out.
import { groupBy } from '../../support/arrays.js';
import type { Send } from '../algorithms.js';
import { directAlltoall } from '../library/forms.js';
import { modelOf, teamsOf, wayOf } from '../library/library.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import type { Memory, Profile, RecordedCollective } from './profile.js';

/** All that a run sent from one kind of memory. */
export function trafficOf(profile: Profile, memory: Memory): Traffic {
  const collectives = profile.collectives.filter((call) => call.memory === memory);
  return trafficOfPhase({ pairs: profile.pairs[memory], collectives }, profile);
}

export function trafficOfPhase(
  { pairs, collectives }: { pairs: Traffic; collectives: RecordedCollective[] },
  profile: Profile,
  nodeOf?: Int32Array,
): Traffic {
  if (collectives.length === 0) return { ...pairs };
  const builder = new TrafficBuilder();
  builder.addAll(pairs);
  builder.everyPair += expand(collectives, profile, builder.add.bind(builder), nodeOf);
  return builder.build(profile.ranks);
}

/** Whether any of these calls may do so, where nodes hold several ranks. */
export function goesThroughLeaders(collectives: RecordedCollective[], { library }: Profile): boolean {
  const model = modelOf(library);
  return collectives.some(({ operation, members: { length: ranks }, bytes, calls }) => {
    const way = wayOf(model, operation, bytes / calls, { ranks, nodes: Math.ceil(ranks / 2), isEven: true });
    return bytes > 0 && way?.leaderBlocks !== undefined;
  });
}

export function bytesSentBy(collectives: RecordedCollective[], profile: Profile): number {
  let total = 0;
  const everyPair = expand(collectives, profile, (source, target, bytes) => {
    if (source !== target) total += bytes;
  });
  return total + everyPair * profile.ranks * (profile.ranks - 1);
}

/** Returns the bytes that go between all pairs of ranks, which are not sent one by one. */
function expand(collectives: RecordedCollective[], profile: Profile, send: Send, nodeOf?: Int32Array): number {
  const model = modelOf(profile.library);
  let everyPair = 0;
  for (const [members, recorded] of groupBy(collectives, (call) => call.members)) {
    const alone = { ranks: members.length, nodes: members.length, isEven: true };
    const { teams, spread } = nodeOf && model.amongLeaders ? teamsOf(members, nodeOf) : { teams: [], spread: alone };
    const leaders = teams.map(([leader]) => leader);
    const placeOfNode = new Map(leaders.map((leader, place) => [nodeOf?.[leader], place]));
    for (const { operation, root, bytes, calls } of recorded) {
      const { form, leaderBlocks } = wayOf(model, operation, bytes / calls, spread) ?? {};
      const players = leaderBlocks ? leaders : members;
      const first = leaderBlocks ? (placeOfNode.get(nodeOf?.[members[root]]) ?? 0) : root;
      const size = players.length;
      if (form === directAlltoall && size === profile.ranks) everyPair += bytes;
      else
        form?.(size, (source, target, blocks) =>
          send(
            players[(first + source) % size],
            players[(first + target) % size],
            blocks * bytes * (leaderBlocks ?? 1),
          ),
        );
    }
  }
  return everyPair;
}
