// Turns an algorithm's messages into steps: gives each block a place in each rank that it passes, and has each step wait
// for the ones that fill what it reads. No place is written twice, so there are no other hazards.
import { type Buckets, bucketsOf } from '../../support/arrays.js';
import { blockCount, type Collective } from '../collective.js';
import type { Draft } from './draft.js';
import { COPY, RECEIVE, type Schedule, SEND } from './schedule.js';
import { Steps } from './steps.js';
import { Writes } from './writes.js';

/** `nodeOf` lets messages that leave the node start first (Hoefler and Schneider, 2012). */
export function lower(draft: Draft, collective: Collective, nodeOf: Int32Array): Schedule {
  return new Lowering(draft, collective, nodeOf).run();
}

class Lowering {
  private readonly steps: Steps;
  private readonly writes: Writes;
  private readonly pieces: Buckets;
  private readonly tags: Int32Array;
  /** By block, for the rank in hand: its place, and the first of its receive slots that is still empty. Both may be -1. */
  private readonly home: Int32Array;
  private readonly openSlot: Int32Array;
  private readonly nextSlot: Int32Array;
  private readonly housed: number[] = [];
  /** The step that receives each notice. */
  private readonly arrivals = new Map<number, number>();
  /** The place of a receive slot is its number plus this. */
  private slotOffset = 0;
  private nextPlace = 0;

  constructor(
    private readonly draft: Draft,
    private readonly collective: Collective,
    private readonly nodeOf: Int32Array,
  ) {
    this.pieces = distinctPieces(draft, blockCount(collective));
    this.tags = new Int32Array(draft.messages.round.length);
    this.home = new Int32Array(blockCount(collective)).fill(-1);
    this.openSlot = this.home.slice();
    this.nextSlot = new Int32Array(collective.wanted.length);
    this.writes = new Writes(this.home.length + this.nextSlot.length + this.pieces.members.length, 0);
    this.steps = new Steps(
      2 * (this.tags.length + draft.ranks),
      2 * (this.pieces.members.length + this.nextSlot.length),
    );
  }

  run(): Schedule {
    const { messages, ranks, divisions } = this.draft;
    const [outgoing, incoming] = [messages.source, messages.target].map((ends) => bucketsOf(ends.view(), ranks));
    const of = ({ start, members }: Buckets, rank: number): Int32Array =>
      members.subarray(start[rank], start[rank + 1]);
    const sent = new Int32Array(ranks);
    for (let rank = 0; rank < ranks; rank++) {
      for (const message of of(outgoing, rank)) this.tags[message] = sent[messages.target.items[message]]++;
      for (const message of of(outgoing, rank)) sent[messages.target.items[message]] = 0;
    }
    const order = this.orderKeys();
    for (const list of [outgoing, incoming])
      for (let rank = 0; rank < ranks; rank++) of(list, rank).sort((a, b) => order[a] - order[b] || a - b);
    for (let rank = 0; rank < ranks; rank++) this.lowerRank(rank, of(outgoing, rank), of(incoming, rank));
    return {
      ...this.steps.finish(new Set(messages.round.view()).size, divisions),
      usesDatatypes: this.draft.usesDatatypes,
      isOneSided: this.draft.isOneSided,
    };
  }

  /** By round, then off the node first, then by distance ahead, so that not all ranks turn to one target at once. */
  private orderKeys(): Float64Array {
    const { messages, ranks } = this.draft;
    const keys = new Float64Array(messages.round.length);
    for (let message = 0; message < keys.length; message++) {
      const [source, target] = [messages.source.items[message], messages.target.items[message]];
      const staysOnNode = this.nodeOf[source] === this.nodeOf[target] ? 1 : 0;
      keys[message] = (2 * messages.round.items[message] + staysOnNode) * ranks + ((target - source + ranks) % ranks);
    }
    return keys;
  }

  private lowerRank(rank: number, outgoing: Int32Array, incoming: Int32Array): void {
    const { pacing, messages } = this.draft;
    const roundOf = messages.round.items;
    const firstScratch = this.moveIn(rank);
    let before: number[] = [];
    for (let out = 0, into = 0; out < outgoing.length || into < incoming.length; ) {
      const round = Math.min(
        out < outgoing.length ? roundOf[outgoing[out]] : Infinity,
        into < incoming.length ? roundOf[incoming[into]] : Infinity,
      );
      const paced: number[] = [];
      for (; out < outgoing.length && roundOf[outgoing[out]] === round; out++) {
        const step = this.send(outgoing[out], before);
        if (pacing) paced.push(step);
      }
      for (; into < incoming.length && roundOf[incoming[into]] === round; into++) {
        const step = this.receive(incoming[into]);
        if (pacing !== 'exchanges') continue;
        for (const earlier of before) this.steps.addNeed(earlier);
        paced.push(step);
      }
      if (paced.length > 0) before = paced;
    }
    this.fillOpenSlots(rank);
    this.steps.endRank(this.nextPlace - firstScratch);
    for (const block of this.housed.splice(0)) this.home[block] = -1;
    this.writes.clear(this.nextPlace);
  }

  /** Returns the rank's first scratch place. */
  private moveIn(rank: number): number {
    const { blockStart, slotStart, wanted } = this.collective;
    for (let block = blockStart[rank]; block < blockStart[rank + 1]; block++)
      this.house(block, block - blockStart[rank]);
    for (let slot = slotStart[rank + 1] - 1; slot >= slotStart[rank]; slot--) {
      this.nextSlot[slot] = this.openSlot[wanted[slot]];
      this.openSlot[wanted[slot]] = slot;
    }
    this.slotOffset = blockStart[rank + 1] - blockStart[rank] - slotStart[rank];
    this.nextPlace = this.slotOffset + slotStart[rank + 1];
    return this.nextPlace;
  }

  private house(block: number, place: number): void {
    this.home[block] = place;
    this.housed.push(block);
  }

  private send(message: number, before: number[]): number {
    const { block, from, to } = this.draft.pieces;
    const { start, members } = this.pieces;
    const step = this.steps.begin(SEND, this.draft.messages.target.items[message], this.tags[message]);
    for (let index = start[message]; index < start[message + 1]; index++) {
      const piece = members[index];
      this.read(this.home[block.items[piece]], from.items[piece], to.items[piece]);
    }
    for (const earlier of before) this.steps.addNeed(earlier);
    for (const notice of this.draft.merged.get(message) ?? []) this.steps.addNeed(this.arrivals.get(notice) ?? step);
    return step;
  }

  private read(place: number, from: number, to: number): void {
    const { writes, steps } = this;
    steps.addSegment(place, from, to);
    for (
      let write = writes.first(place), left = to - from;
      write >= 0 && left > 0;
      write = writes.previous.items[write]
    ) {
      const overlap = writes.overlap(write, from, to);
      if (overlap > 0) steps.addNeed(writes.step.items[write]);
      left -= overlap;
    }
  }

  /** Scratch slots are given out side by side, so a message that lands in them whole needs no unpacking. */
  private receive(message: number): number {
    const { draft, home, openSlot } = this;
    const { block: blocks, from, to } = draft.pieces;
    const { start, members } = this.pieces;
    const step = this.steps.begin(RECEIVE, draft.messages.source.items[message], this.tags[message]);
    if (draft.merged.has(message)) this.arrivals.set(message, step);
    let toScratch = draft.landing === 'scratch';
    for (let index = start[message]; index < start[message + 1] && !draft.landing; index++)
      toScratch ||= openSlot[blocks.items[members[index]]] < 0;
    for (let index = start[message]; index < start[message + 1]; index++) {
      const piece = members[index];
      const block = blocks.items[piece];
      const isPart = to.items[piece] - from.items[piece] < draft.divisions;
      const place =
        isPart && home[block] >= 0
          ? home[block]
          : toScratch || openSlot[block] < 0
            ? this.nextPlace++
            : this.takeSlot(block);
      if (home[block] < 0) this.house(block, place);
      this.steps.addSegment(place, from.items[piece], to.items[piece]);
      this.writes.add(place, step, from.items[piece], to.items[piece]);
    }
    return step;
  }

  private takeSlot(block: number): number {
    const slot = this.openSlot[block];
    this.openSlot[block] = this.nextSlot[slot];
    return slot + this.slotOffset;
  }

  /** One copy for the rank's own blocks, which need not wait, and one for those that arrived somewhere else. */
  private fillOpenSlots(rank: number): void {
    const { blockStart, slotStart, wanted } = this.collective;
    for (const areOwn of [true, false]) {
      let hasBegun = false;
      for (let slot = slotStart[rank]; slot < slotStart[rank + 1]; slot++) {
        const block = wanted[slot];
        if (this.openSlot[block] !== slot || areOwn !== (block >= blockStart[rank] && block < blockStart[rank + 1]))
          continue;
        if (!hasBegun) this.steps.begin(COPY);
        hasBegun = true;
        this.read(this.home[block], 0, this.draft.divisions);
        this.steps.addSegment(this.takeSlot(block), 0, this.draft.divisions);
      }
    }
  }
}

/** The pieces of each message, with each whole block once. */
export function distinctPieces({ pieces, messages, divisions }: Draft, blocks: number): Buckets {
  const { start, members } = bucketsOf(pieces.message.view(), messages.round.length);
  const lastMessage = new Int32Array(blocks).fill(-1);
  let kept = 0;
  for (let message = 0, index = 0; message < messages.round.length; message++) {
    for (const end = start[message + 1]; index < end; index++) {
      const piece = members[index];
      const block = pieces.block.items[piece];
      if (lastMessage[block] === message) continue;
      if (pieces.to.items[piece] - pieces.from.items[piece] === divisions) lastMessage[block] = message;
      members[kept++] = piece;
    }
    start[message + 1] = kept;
  }
  return { start, members: members.subarray(0, kept) };
}
