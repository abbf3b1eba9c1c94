// A queue whose entries are spread over lists by their source (Ghazimirsaeed, 2019). Receives from any source have a list
// of their own, and of several candidates the oldest wins. Unlike the thesis, such a receive skips empty lists for free.
import { List } from './list.js';
import { NONE, type Queue, type Search } from './queue.js';
import { ANY } from './workload.js';

export abstract class SplitQueue implements Queue {
  /** Not counting the one for wildcards. */
  lists = 0;
  /** Whether a path has a source's entries oldest first, so that its first match is the one. */
  protected readonly hasOrderedPaths: boolean = true;
  private readonly wildcards: List;
  private readonly occupied = new Set<List>();

  constructor(protected readonly search: Search) {
    this.wildcards = new List(search);
  }

  /** The list for a new entry. */
  protected abstract homeOf(entry: number): List;
  /** The lists that may hold entries with the source of this key. */
  protected abstract pathOf(key: number): readonly List[];

  add(entry: number): void {
    const list = this.search.inbox.source[entry] === ANY ? this.wildcards : this.homeOf(entry);
    list.add(entry);
    if (list.length === 1 && list !== this.wildcards) this.occupied.add(list);
  }

  find(key: number, removes: boolean): number {
    const isWild = this.search.inbox.source[key] === ANY;
    let oldest = key;
    let holder: List | undefined;
    for (const list of isWild ? this.occupied : this.pathOf(key)) {
      const entry = list.length === 0 ? NONE : list.scan(key, oldest);
      if (entry === NONE) continue;
      oldest = entry;
      holder = list;
      if (!isWild && this.hasOrderedPaths) break;
    }
    const wildcard = this.wildcards.scan(key, oldest);
    if (wildcard !== NONE) [oldest, holder] = [wildcard, this.wildcards];
    if (!holder) return NONE;
    if (removes) holder.unlink(oldest);
    if (holder.length === 0) this.occupied.delete(holder);
    return oldest;
  }

  protected openList(): List {
    this.lists++;
    return new List(this.search);
  }
}

/** Each peer keeps to the list of its group, which is set up when it is first needed. */
export class GroupedQueue extends SplitQueue {
  private readonly paths = new Map<number, List[]>();

  constructor(
    search: Search,
    private readonly groupOf: (peer: number) => number,
  ) {
    super(search);
  }

  protected homeOf(entry: number): List {
    const group = this.groupOf(this.search.inbox.peer[entry]);
    const path = this.paths.get(group) ?? [this.openList()];
    this.paths.set(group, path);
    return path[0];
  }

  protected pathOf(key: number): readonly List[] {
    return this.paths.get(this.groupOf(this.search.inbox.peer[key])) ?? [];
  }
}
