// The frame of every reduction: vectors climb trees to some leaders, those work among themselves, and the results come
// down the same trees. The root of a reduce leads whichever teams it is in.
import { powerOfTwoIn } from '../../pattern/algorithms.js';
import { resultSpan } from '../collective.js';
import type { Team } from '../dense/teams.js';
import { ReductionDraft } from '../form/reduction-draft.js';
import type { Span } from '../form/spans.js';
import type { Reduction } from './reduction.js';
import { type Share, unite } from './shares.js';

/** The most that the runtime reads. Elements are never cut, so even parts are as equal as they can be. */
const FINEST = 2 ** 20;

export class Funnel {
  readonly draft: ReductionDraft;
  readonly whole: Span;
  /** The next that is free. */
  round = 0;
  /** What each rank needs of the result, for itself and for those that it leads. */
  private readonly wants: Share[];
  private readonly climbs: { round: number; child: number; parent: number }[] = [];

  constructor(readonly problem: Reduction) {
    const divisions = problem.reduction?.isScattered ? problem.ranks : FINEST;
    this.draft = new ReductionDraft(problem.ranks, divisions);
    this.whole = { from: 0, to: divisions };
    this.wants = Array.from({ length: problem.ranks }, (_, rank) => {
      const span = resultSpan(problem, rank, divisions);
      return span ? [span] : [];
    });
  }

  wantedBy(team: Team): Share[] {
    return team.map((rank) => this.wants[rank]);
  }

  /** Reduces each team to one leader, `radix` members at a time, and returns the leaders. */
  climb(teams: readonly Team[], radix: number): Team {
    let left = teams;
    for (; left.some(({ length }) => length > 1); this.round++)
      left = left.map((team) => inGroups(team, Math.ceil(team.length / radix), radix).map((group) => this.join(group)));
    return left.flat();
  }

  /** The first members pair up, so that `size` are left, which must be half or more (Rabenseifner and Träff, 2004). */
  fold(team: Team, size = powerOfTwoIn(team.length)): Team {
    const pairs = team.length - size;
    return this.climb([...inGroups(team, pairs, 2), ...team.slice(2 * pairs).map((rank) => [rank])], 2);
  }

  /** For when the last leaders have all that they want. */
  descend(): ReductionDraft {
    for (const { round, child, parent } of this.climbs)
      this.draft.deliver(2 * this.round - 1 - round, parent, child, this.wants[child]);
    return this.draft;
  }

  private join(group: Team): number {
    const seat = this.problem.name === 'reduce' ? Math.max(0, group.indexOf(this.problem.root)) : 0;
    const parent = group[seat];
    for (const child of group.toSpliced(seat, 1)) {
      this.draft.contribute(this.round, child, parent, [this.whole]);
      this.climbs.push({ round: this.round, child, parent });
    }
    this.wants[parent] = unite(this.wantedBy(group));
    return parent;
  }
}

function inGroups(team: Team, count: number, size: number): Team[] {
  return Array.from({ length: count }, (_, group) => team.slice(group * size, (group + 1) * size));
}
