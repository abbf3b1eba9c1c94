// Puts nodes into the groups that the votes make likeliest. It moves single members and then merges groups, as the
// Louvain method does (Blondel et al., 2008), but to raise the evidence inside groups and not their modularity.
import { groupBy, lookUp, range } from '../../support/arrays.js';
import type { Ties } from './votes.js';

const MOST_SWEEPS = 8;

export interface Grouping {
  groupOf: Int32Array;
  groups: number[][];
  /** For each group, the evidence for joining each other group that it has votes with. */
  between: Map<number, number>[];
  /** For each node, how much more evidence it has for its group than for any other place. Infinite for one alone. */
  margins: number[];
  /** The evidence that it takes to join: with many groups, any two are unlikely to belong together. */
  threshold: number;
}

/** Starts from nothing each time, so that no early mistake lasts. `expected` is roughly the number of groups. */
export function groupNodes(ties: Ties[], expected: number): Grouping {
  const threshold = Math.log(1 + expected);
  let groupOf = range(ties.length);
  for (let members = ties, count = Number.POSITIVE_INFINITY; members.length < count; ) {
    count = members.length;
    const merged = moveMembers(members, range(count), threshold);
    groupOf = lookUp(merged, groupOf);
    members = contract(members, merged);
  }
  groupOf = moveMembers(ties, groupOf, threshold);
  const groups = groupsIn(groupOf);
  const pulls = new Pulls(groupOf);
  const margins = ties.map((own, node) => {
    const group = groupOf[node];
    if (groups[group].length === 1) return Number.POSITIVE_INFINITY;
    const rivals = pulls.gather([own]).filter((other) => other !== group);
    return pulls.of(group) - Math.max(threshold, ...rivals.map(pulls.of));
  });
  const between = contract(ties, groupOf).map(
    ({ partners, weights }) => new Map(partners.map((partner, index) => [partner, weights[index]])),
  );
  return { groupOf, groups, between, margins, threshold };
}

/** Moves each member to the group that pulls it most, or out of all. Groups are numbered as they first appear. */
function moveMembers(ties: Ties[], start: Int32Array, threshold: number): Int32Array {
  const groupOf = start.slice();
  const pulls = new Pulls(groupOf);
  const sizes = new Int32Array(ties.length);
  for (const group of groupOf) sizes[group]++;
  for (let sweep = 0, hasMoved = true; hasMoved && sweep < MOST_SWEEPS; sweep++) {
    hasMoved = false;
    for (const [member, own] of ties.entries()) {
      const old = groupOf[member];
      let best = old;
      for (const group of pulls.gather([own])) if (pulls.of(group) > pulls.of(best)) best = group;
      if (pulls.of(best) <= threshold) best = sizes[old] === 1 ? old : sizes.indexOf(0);
      hasMoved ||= best !== old;
      groupOf[member] = best;
      sizes[old]--;
      sizes[best]++;
    }
  }
  for (const [group, members] of groupsIn(groupOf).entries()) for (const member of members) groupOf[member] = group;
  return groupOf;
}

/** The ties of whole groups. */
function contract(ties: Ties[], groupOf: Int32Array): Ties[] {
  const pulls = new Pulls(groupOf);
  return groupsIn(groupOf).map((members, group) => {
    const partners = pulls.gather(members.map((member) => ties[member])).filter((other) => other !== group);
    return { partners, weights: partners.map(pulls.of) };
  });
}

function groupsIn(groupOf: Int32Array): number[][] {
  return [...groupBy(groupOf.keys(), (member) => groupOf[member]).values()];
}

/** Sums ties by the partners' groups. This is the inner loop, which a Map would slow down. */
class Pulls {
  private readonly sums: Float64Array;
  private readonly isTouched: Uint8Array;
  private touched: number[] = [];

  constructor(private readonly groupOf: Int32Array) {
    this.sums = new Float64Array(groupOf.length);
    this.isTouched = new Uint8Array(groupOf.length);
  }

  /** Forgets the last sums, and gives the groups that these ties lead to. */
  gather(ties: Ties[]): number[] {
    const { sums, isTouched, groupOf } = this;
    for (const group of this.touched) sums[group] = isTouched[group] = 0;
    this.touched = [];
    for (const { partners, weights } of ties) {
      for (let index = 0; index < partners.length; index++) {
        const group = groupOf[partners[index]];
        if (isTouched[group] === 0) this.touched.push(group);
        isTouched[group] = 1;
        sums[group] += weights[index];
      }
    }
    return this.touched;
  }

  of = (group: number): number => this.sums[group];
}
