import { isNear, type Metrics } from '../metrics.js';

/** A round that takes less than this share off the busy links has stalled. */
const STALL = 0.002;
/** After each stall in a row one more round is skipped, up to this many. */
const MOST_SKIPPED = 3;
/** At the bound, the other metrics have settled once this share of the rounds has stalled in a row. */
const SETTLED = 1 / 15;
const [LEAST_RANK_SHARE, MOST_RANK_SHARE] = [0.15, 0.9];
/** What lighter switch links are worth while a node's own link is busier and may still fall. */
const SECOND_AIM = 0.15;

/** The share that each kind of move took off the busy links in a round. */
export interface Relief {
  groups: number;
  ranks: number;
}

/** Decides which round comes next, and how its work is shared. It sees only loads, so it is the same on every machine. */
export class Pace {
  round = 0;
  private stalls = 0;

  constructor(
    private readonly rounds: number,
    public rankShare: number,
    private readonly bound: number,
    private best: Metrics,
  ) {}

  get isDone(): boolean {
    const { busiestLink } = this.best;
    const isSettled = this.stalls >= SETTLED * this.rounds && isNear(busiestLink, this.bound);
    return this.round >= this.rounds || busiestLink === 0 || isSettled;
  }

  advance({ groups, ranks }: Relief, best: Metrics): void {
    const isSecond = best.busiestSwitchLink < 0.97 * best.busiestLink && !isNear(best.busiestLink, this.bound);
    const relief = { groups: Math.max(0, groups) * (isSecond ? SECOND_AIM : 1), ranks: Math.max(0, ranks) };
    const hasGained = best.busiestLink < this.best.busiestLink || relief.groups + relief.ranks > STALL;
    this.best = best;
    this.stalls = hasGained ? 0 : this.stalls + 1;
    this.round += 1 + Math.min(this.stalls, MOST_SKIPPED);
    if (this.rankShare > 0) this.share(relief);
  }

  /** The work drifts to the kind of move that gives more for it. */
  private share({ groups, ranks }: Relief): void {
    const byRanks = ranks / this.rankShare;
    const byGroups = groups / (1 - this.rankShare);
    const deserved = byRanks + byGroups > 0 ? byRanks / (byRanks + byGroups) : this.rankShare;
    this.rankShare = Math.max(LEAST_RANK_SHARE, Math.min(MOST_RANK_SHARE, (2 * this.rankShare + deserved) / 3));
  }
}
