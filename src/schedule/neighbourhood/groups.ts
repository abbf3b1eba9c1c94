// What the two common-neighbour methods share. The papers negotiate their groups inside the job; holding the whole graph,
// we take disjoint groups by falling weight, with ties to the lowest ranks, and repeat until none qualifies.
import { bucketsOf, largest } from '../../support/arrays.js';
import { IntList } from '../../support/int-list.js';
import { Draft } from '../form/draft.js';
import type { Exchange } from './exchange.js';
import { forEdgesBetween, inSetsOf, outSetsOf } from './out-sets.js';

/** For groups of more than two, a rank looks among its best friends only, who give it about this many groups. */
const MOST_GROUPS_PER_RANK = 500;

export interface Grouping {
  size: number;
  /** The members must share more out-neighbours than this. */
  threshold: number;
  /** Ranks group only where this is the same. */
  regionOf?: Int32Array;
}

export function combineInGroups(exchange: Exchange, grouping: Grouping): Draft {
  const { graph, blockOf } = exchange;
  const draft = new Draft(graph.ranks);
  const active = outSetsOf(graph);
  let round = 0;
  for (let groups = chooseGroups(active, grouping); groups.length > 0; groups = chooseGroups(active, grouping)) {
    for (const members of groups) {
      const common = members.slice(1).reduce((shared, member) => intersect(shared, active[member]), active[members[0]]);
      for (const [index, target] of common.entries()) {
        const server = members[serverOf(index, common.length, members.length)];
        for (const member of members) {
          forEdgesBetween(graph, member, target, (edge) => {
            draft.carry(round, member, server, blockOf[edge]);
            draft.carry(round + 1, server, target, blockOf[edge]);
          });
        }
      }
      const served = new Set(common);
      for (const member of members) active[member] = active[member].filter((target) => !served.has(target));
    }
    round += 2;
  }
  for (const [source, targets] of active.entries())
    for (const target of targets)
      forEdgesBetween(graph, source, target, (edge) => draft.carry(round, source, target, blockOf[edge]));
  return draft;
}

/** The targets are cut into runs, and the first members take the longer ones. */
function serverOf(index: number, targets: number, members: number): number {
  const [share, longer] = [Math.floor(targets / members), targets % members];
  return index < longer * (share + 1) ? Math.floor(index / (share + 1)) : Math.floor((index - longer) / share);
}

function chooseGroups(active: Int32Array[], grouping: Grouping): number[][] {
  const { members, weights } = listGroups(active, grouping);
  const heaviest = largest(weights);
  const isTaken = new Uint8Array(active.length);
  const chosen: number[][] = [];
  for (const group of bucketsOf(
    weights.map((weight) => heaviest - weight),
    heaviest + 1,
  ).members) {
    let isFree = true;
    for (let index = 0; index < grouping.size && isFree; index++)
      isFree = isTaken[members[group * grouping.size + index]] === 0;
    if (!isFree) continue;
    const ranks = [...members.subarray(group * grouping.size, (group + 1) * grouping.size)];
    for (const rank of ranks) isTaken[rank] = 1;
    chosen.push(ranks);
  }
  return chosen;
}

/** Every group that qualifies, in ascending order of its members. */
function listGroups(
  active: Int32Array[],
  { size, threshold, regionOf }: Grouping,
): { members: Int32Array; weights: Int32Array } {
  const inSets = inSetsOf(active);
  const [members, weights] = [new IntList(), new IntList()];
  const shared = new Int32Array(active.length);
  const mostFriends = friendsAllowed(size);
  const extend = (group: number[], common: Int32Array, friends: number[], from: number): void => {
    for (let index = from; index < friends.length; index++) {
      const left = size === 2 ? common : intersect(common, active[friends[index]]);
      const weight = size === 2 ? shared[friends[index]] : left.length;
      if (weight <= threshold) continue;
      if (group.length + 1 < size) extend([...group, friends[index]], left, friends, index + 1);
      else {
        for (const member of group) members.push(member);
        members.push(friends[index]);
        weights.push(weight);
      }
    }
  };
  const met = new IntList();
  for (let rank = 0; rank < active.length; rank++) {
    if (active[rank].length <= threshold) continue;
    for (const target of active[rank]) {
      const others = inSets[target];
      for (let index = others.length - 1; others[index] > rank; index--)
        if (shared[others[index]]++ === 0) met.push(others[index]);
    }
    const friends = [
      ...met
        .view()
        .filter((other) => shared[other] > threshold && regionOf?.[other] === regionOf?.[rank])
        .sort(),
    ];
    const best =
      friends.length > mostFriends
        ? friends
            .sort((a, b) => shared[b] - shared[a])
            .slice(0, mostFriends)
            .sort((a, b) => a - b)
        : friends;
    extend([rank], active[rank], best, 0);
    for (const other of met.view()) shared[other] = 0;
    met.length = 0;
  }
  return { members: members.view(), weights: weights.view() };
}

function friendsAllowed(size: number): number {
  if (size === 2) return Infinity;
  let friends = size - 1;
  for (let groups = 1; (groups * (friends + 1)) / (friends + 2 - size) <= MOST_GROUPS_PER_RANK; friends++)
    groups *= (friends + 1) / (friends + 2 - size);
  return friends;
}

function intersect(a: Int32Array, b: Int32Array): Int32Array {
  let at = 0;
  return a.filter((value) => {
    while (at < b.length && b[at] < value) at++;
    return b[at] === value;
  });
}
