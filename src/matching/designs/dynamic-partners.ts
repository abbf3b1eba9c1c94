// Partner/non-partner queues with no profile (Ghazimirsaeed, 2019): when the shared list grows long, its heavy sources
// get their own lists and the rest a new shared one. Entries never move. If no source stands out, we open no level and
// look again at twice the length.
import { tally } from '../../support/arrays.js';
import type { List } from '../list.js';
import { type Design, mostLists, type Search } from '../queue.js';
import { SplitQueue } from '../split-queue.js';
import { choosePartners } from './static-partners.js';

const THRESHOLD = 100;

export const dynamicPartners: Design = ({ search, ranks }) => new PartnerQueue(search, mostLists(ranks), THRESHOLD);

export class PartnerQueue extends SplitQueue {
  private readonly shared = [this.openList()];
  /** For each partner, the shared lists from before it became one, and then its own. */
  private readonly paths = new Map<number, List[]>();
  private trigger: number;

  constructor(
    search: Search,
    private readonly mostPartners: number,
    private readonly threshold: number,
  ) {
    super(search);
    this.trigger = threshold;
  }

  protected homeOf(entry: number): List {
    const newest = this.shared[this.shared.length - 1];
    if (newest.length >= this.trigger && this.paths.size < this.mostPartners) this.promoteFrom(newest);
    const path = this.pathOf(entry);
    return path[path.length - 1];
  }

  protected pathOf(key: number): readonly List[] {
    return this.paths.get(this.search.inbox.peer[key]) ?? this.shared;
  }

  private promoteFrom(list: List): void {
    const loads = tally(Array.from(list, (entry) => this.search.inbox.peer[entry]));
    const partners = choosePartners(loads, this.mostPartners - this.paths.size);
    for (const peer of partners) this.paths.set(peer, [...this.shared, this.openList()]);
    if (partners.length > 0) this.shared.push(this.openList());
    this.trigger = partners.length > 0 ? this.threshold : 2 * this.trigger;
  }
}
