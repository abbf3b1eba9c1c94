// A linked list whose nodes hold several entries (Ghazimirsaeed, 2019). It visits the entries that the single list does,
// but follows fewer pointers. Holes are skipped for free, and one size of node serves both queues.
import { type Design, NONE, type Queue, type Search } from '../queue.js';

const NODE_ENTRIES = 8;

export const arrays: Design = ({ search }) => new ArrayList(search, NODE_ENTRIES);

export class ArrayList implements Queue {
  readonly lists = 1;
  /** A hole is `NONE`. A node's length is its tail, so holes at the end are used again. */
  readonly nodes: number[][] = [];

  constructor(
    private readonly search: Search,
    private readonly nodeEntries: number,
  ) {}

  add(entry: number): void {
    const last = this.nodes.at(-1);
    if (last && last.length < this.nodeEntries) last.push(entry);
    else this.nodes.push([entry]);
  }

  find(key: number, removes: boolean): number {
    const { search, nodes } = this;
    let visited = 0;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      for (let slot = 0; slot < node.length; slot++) {
        const entry = node[slot];
        if (entry === NONE) continue;
        visited++;
        if (!search.matches(entry, key)) continue;
        this.count(visited, index + 1);
        if (removes) this.remove(index, slot);
        return entry;
      }
    }
    this.count(visited, nodes.length);
    return NONE;
  }

  private count(entries: number, nodes: number): void {
    this.search.visited += entries;
    this.search.adjacent += entries - nodes;
  }

  private remove(index: number, slot: number): void {
    const node = this.nodes[index];
    node[slot] = NONE;
    while (node.at(-1) === NONE) node.pop();
    if (node.length > 0) return;
    if (index === 0) this.nodes.shift();
    else this.nodes.splice(index, 1);
  }
}
