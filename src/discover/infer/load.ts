import { minimumBy } from '../../support/arrays.js';
import type { Probing } from './contention.js';
import { isSlow, Round, rateAtShare, shuffled, type TimedFlow } from './flows.js';
import type { Grouping } from './grouping.js';
import type { Votes } from './votes.js';

/** Under this share of a link's rate, a flow between leaves is safely slow. */
const SAFELY_SLOW = 0.68;
const MOST_ASKING = 0.5;
/** If more of one group's nodes asked at once, its uplink would empty. */
const MOST_ASKING_IN_A_GROUP = 1 / 3;

/** A flow is wanted between one of these nodes and one of those. */
export type Question = [readonly number[], readonly number[]];

/** Runs rounds in which some flows answer questions, while all the others keep the uplinks full. */
export class Load {
  /** The slow flows of the last round that was heavy enough. */
  private slow: TimedFlow[];
  /** The number of slow flows that shows the uplinks to be full. */
  private readonly enough: number;
  /** The more often random flows stay inside a leaf, the more of the load must be flows that are known not to. */
  private keptShare = 0.5;
  private askingShare = MOST_ASKING / 2;

  /** `rounds` are those of the search for contention. */
  constructor(
    private readonly probing: Probing,
    private readonly votes: Votes,
    rounds: TimedFlow[][],
  ) {
    const slow = rounds.map((flows) => this.slowOf(flows));
    this.slow = minimumBy(slow, ({ length }) => -length);
    const depth = rateAtShare(this.slow, 0.5) / probing.linkRate;
    this.enough = this.slow.length * Math.min(0.85, Math.max(0.5, depth / SAFELY_SLOW));
    for (const flows of rounds) this.count(flows);
  }

  /** Gives the questions that found no room, or nothing at a bound. */
  async ask(questions: Question[], { groupOf, groups }: Grouping): Promise<Question[] | undefined> {
    const { size, timer, random } = this.probing;
    const round = new Round(size);
    const room = groups.map(({ length }) => Math.ceil(length * MOST_ASKING_IN_A_GROUP));
    const left = questions.filter((question) => {
      if (round.flows.length >= this.askingShare * size) return true;
      const [sources, targets] = shuffled(question, random);
      const source = shuffled(sources, random).find(round.maySend);
      if (source === undefined || room[groupOf[source]] === 0) return true;
      const target = shuffled(targets, random).find((node) => node !== source && round.mayReceive(node));
      if (target === undefined) return true;
      room[groupOf[source]]--;
      return !round.add({ source, target });
    });
    const isOnlyChange = round.flows.length === 1 && this.keptShare === 1;
    for (const flow of this.slow) if (random.fraction() < this.keptShare) round.add(flow);
    const flows = await timer(round.fill(random, groupOf));
    if (flows === undefined) return undefined;
    const isHeavy = this.count(flows);
    // On the smallest leaves one flow that stays inside empties the uplink, so that a light round is itself the answer.
    if (isOnlyChange && !this.hasVote(flows)) this.votes.add(flows.slice(0, 1));
    this.keptShare = isHeavy ? 0.8 * this.keptShare : 1;
    this.askingShare = Math.min(MOST_ASKING, Math.max(1 / size, this.askingShare * (isHeavy ? 1.15 : 0.7)));
    return left;
  }

  /** Says whether the round was heavy enough. */
  private count(flows: TimedFlow[]): boolean {
    const slow = this.slowOf(flows);
    if (this.hasVote(flows)) this.votes.add(flows);
    if (slow.length < this.enough) return false;
    this.slow = slow;
    return true;
  }

  /** In a round that is far too light even a flow between leaves is fast. */
  private hasVote(flows: TimedFlow[]): boolean {
    return this.slowOf(flows).length >= 0.75 * this.enough;
  }

  private slowOf(flows: TimedFlow[]): TimedFlow[] {
    return flows.filter((flow) => isSlow(flow, this.probing.linkRate));
  }
}
