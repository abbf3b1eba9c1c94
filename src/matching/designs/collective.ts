// Keeps collectives apart from other traffic (Ghazimirsaeed, 2019). The first call of a kind goes through a profiling
// list, and its mean search depth is how many lists the later ones get. We clamp a request to the cap instead of refusing
// it, and compare the candidates' ages, since the profiling list may hold newer entries than the levels do.
import { DividedQueue } from '../divided-queue.js';
import type { List } from '../list.js';
import { type Design, LIST_FACTOR, mostLists, NONE, type QueueSetting } from '../queue.js';
import { SplitQueue } from '../split-queue.js';

/** Sizes of 0 to 64 bits. */
const SIZE_CLASSES = 65;

/** The first call with one operation, message size and communicator size. */
interface Trial {
  communicator: number;
  call: number;
  /** Its entries that are still in the queue. */
  waiting: number;
  searches: number;
  visited: number;
  isOver: boolean;
}

/** Collective queues beside another design, which takes the point-to-point traffic. */
export function withCollectiveQueues(other: Design): Design {
  return (setting) =>
    new DividedQueue(
      (event) => Math.sign(setting.search.inbox.operation[event]),
      (isCollective) => (isCollective ? new CollectiveQueue(setting) : other(setting)),
    );
}

export class CollectiveQueue extends SplitQueue {
  protected override readonly hasOrderedPaths = false;
  /** The lists of all levels, which the cap bounds. */
  dedicated = 0;
  private readonly profiling = this.openList();
  private readonly trials = new Map<number, Trial>();
  /** For each operation, oldest first. */
  private readonly levels = new Map<number, List[][]>();

  constructor(
    private readonly setting: QueueSetting,
    private readonly factor = LIST_FACTOR,
  ) {
    super(setting.search);
  }

  override add(entry: number): void {
    const { communicator, call, operation } = this.search.inbox;
    const kind = this.kindOf(entry);
    const trial = this.trials.get(kind) ?? openTrial(communicator[entry], call[entry]);
    this.trials.set(kind, trial);
    if (this.trialWith(entry)) trial.waiting++;
    // The next call's messages may come early, before anything has searched for those of the first.
    else if (!trial.isOver && trial.waiting === 0) this.conclude(trial, operation[entry]);
    super.add(entry);
  }

  override find(key: number, removes: boolean): number {
    const before = this.search.visited;
    const entry = super.find(key, removes);
    const trial = this.trialWith(entry === NONE ? key : entry);
    if (!trial || this.search.visited === before) return entry;
    trial.searches++;
    trial.visited += this.search.visited - before;
    if (entry !== NONE && removes) trial.waiting--;
    return entry;
  }

  protected homeOf(entry: number): List {
    return this.trials.get(this.kindOf(entry))?.isOver ? (this.pathOf(entry).at(-1) ?? this.profiling) : this.profiling;
  }

  protected pathOf(key: number): readonly List[] {
    const { operation, source } = this.search.inbox;
    const path = [this.profiling];
    for (const level of this.levels.get(operation[key]) ?? []) path.push(level[source[key] % level.length]);
    return path;
  }

  /** The running trial whose call this event belongs to. */
  private trialWith(event: number): Trial | undefined {
    const { communicator, call } = this.search.inbox;
    const trial = this.trials.get(this.kindOf(event));
    const belongs = trial && !trial.isOver && trial.communicator === communicator[event] && trial.call === call[event];
    return belongs ? trial : undefined;
  }

  private conclude(trial: Trial, operation: number): void {
    trial.isOver = true;
    const levels = this.levels.get(operation) ?? [];
    const room = mostLists(this.setting.ranks, this.factor) - this.dedicated;
    const length = Math.min(room, Math.round(trial.visited / trial.searches));
    if (length <= (levels.at(-1)?.length ?? 0)) return;
    this.levels.set(operation, [...levels, Array.from({ length }, () => this.openList())]);
    this.dedicated += length;
  }

  private kindOf(event: number): number {
    const { operation, sizeClass, communicator } = this.search.inbox;
    const { ranks, communicatorSizes } = this.setting;
    return (operation[event] * SIZE_CLASSES + sizeClass[event]) * (ranks + 1) + communicatorSizes[communicator[event]];
  }
}

function openTrial(communicator: number, call: number): Trial {
  return { communicator, call, waiting: 0, searches: 0, visited: 0, isOver: false };
}
