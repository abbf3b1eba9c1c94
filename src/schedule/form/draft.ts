import { InputError } from '../../support/errors.js';
import { IntList } from '../../support/int-list.js';

const USUAL_PIECES_PER_RANK = 64;

/** What an algorithm decides: which blocks go from whom to whom in each round. `lower` works out the rest. */
export class Draft {
  /** Makes a rank's sends wait for its sends of the round before, or all its messages for all of those. */
  pacing?: 'sends' | 'exchanges';
  /** Where wanted blocks arrive. By default a message goes to scratch slots whole if any block of it is in transit. */
  landing?: 'scratch' | 'slots';
  usesDatatypes = false;
  protected readonly mostPieces: number = 2 ** 26;
  isOneSided = false;
  /** For each notice, those that its source must have received before it sends it. */
  readonly merged = new Map<number, number[]>();
  readonly messages: Record<'round' | 'source' | 'target', IntList>;
  readonly pieces: Record<'message' | 'block' | 'from' | 'to', IntList>;
  private readonly shared: (Map<number, number> | undefined)[];

  constructor(
    readonly ranks: number,
    readonly divisions = 1,
  ) {
    const list = (): IntList => new IntList(USUAL_PIECES_PER_RANK * ranks);
    this.messages = { round: list(), source: list(), target: list() };
    this.pieces = { message: list(), block: list(), from: list(), to: list() };
    this.shared = new Array(ranks);
  }

  /** A message of its own for one block or a part of it. A rank can pass on only what it got in an earlier round. */
  send(round: number, source: number, target: number, block: number, from = 0, to = this.divisions): void {
    if (source !== target && from < to) this.put(this.open(round, source, target), block, from, to);
  }

  /** Adds a block to the one message that these two ranks share in this round. A block added twice travels once. */
  carry(round: number, source: number, target: number, block: number, from = 0, to = this.divisions): void {
    if (source === target || from >= to) return;
    this.shared[source] ??= new Map();
    const key = round * this.ranks + target;
    let message = this.shared[source].get(key);
    if (message === undefined) {
      message = this.open(round, source, target);
      this.shared[source].set(key, message);
    }
    this.put(message, block, from, to);
  }

  /** An empty message, which says that its source has begun the call, and so have those behind the notices that it merges. */
  notify(source: number, target: number, merged: number[]): number {
    const round = merged.reduce((latest, notice) => Math.max(latest, this.messages.round.items[notice] + 1), 0);
    const notice = this.open(round, source, target);
    this.merged.set(notice, merged);
    return notice;
  }

  private open(round: number, source: number, target: number): number {
    this.messages.round.push(round);
    this.messages.source.push(source);
    return this.messages.target.push(target);
  }

  private put(message: number, block: number, from: number, to: number): void {
    if (this.pieces.message.push(message) === this.mostPieces)
      throw new InputError(`the schedule would move more than ${this.mostPieces} blocks`, {
        hint: 'Try another algorithm.',
      });
    this.pieces.block.push(block);
    this.pieces.from.push(from);
    this.pieces.to.push(to);
  }
}
