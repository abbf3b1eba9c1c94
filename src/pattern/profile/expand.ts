// Turns recorded collectives into the messages of the algorithms that MPICH and its descendants usually pick for their
// size (Thakur, Rabenseifner and Gropp, 2005). A library's node-aware forms depend on the placement, and are left out.
import { checkLimit } from '../../input/limits.js';
import {
  binomialTree,
  doublingExchange,
  hypercube,
  powerOfTwoIn,
  ringExchange,
  type Send,
  subtreeSize,
} from '../algorithms.js';
import { type Traffic, TrafficBuilder } from '../traffic.js';
import type { DenseOperation, Memory, Profile, RecordedCollective } from './profile.js';

const LONG_BCAST = 12_288;
const LONG_REDUCTION = 2048;
const LONG_ALLGATHER = 81_920;
const SHORT_ALLTOALL = 256;
const FEW_RANKS = 8;

/** Ranks count from the root. */
type Algorithm = (ranks: number, blockBytes: number, send: Send) => void;

const gather: Algorithm = (ranks, _, send) =>
  binomialTree(ranks, (parent, child) => send(child, parent, subtreeSize(child, ranks)));
const scatter: Algorithm = (ranks, bytes, send) =>
  gather(ranks, bytes, (child, parent, blocks) => send(parent, child, blocks));

const allgather: Algorithm = (ranks, bytes, send) =>
  (ranks * bytes < LONG_ALLGATHER ? doublingExchange : ringExchange)(ranks, send);

const bcast: Algorithm = (ranks, bytes, send) => {
  if (bytes < LONG_BCAST || ranks < FEW_RANKS) return binomialTree(ranks, (parent, child) => send(parent, child, 1));
  const sendPieces: Send = (source, target, pieces) => send(source, target, pieces / ranks);
  scatter(ranks, bytes, sendPieces);
  allgather(ranks, bytes / ranks, sendPieces);
};

/** Ranks beyond a power of two work through a partner. A long vector is halved at each stage, and doubled again. */
const allreduce: Algorithm = (ranks, bytes, send) => {
  const core = powerOfTwoIn(ranks);
  for (let rank = core; rank < ranks; rank++) {
    send(rank, rank - core, 1);
    send(rank - core, rank, 1);
  }
  hypercube(core, (rank, span) => send(rank, rank ^ span, bytes > LONG_REDUCTION ? 1 / span : 1));
};

const bruck: Algorithm = (ranks, _, send) =>
  hypercube(ranks, (rank, span) => {
    const blocksWithBit = Math.floor(ranks / (2 * span)) * span + Math.max(0, (ranks % (2 * span)) - span);
    send(rank, (rank + span) % ranks, blocksWithBit);
  });

const pairwise: Algorithm = (ranks, _, send) => {
  checkLimit('rank pairs', ranks * (ranks - 1));
  for (let source = 0; source < ranks; source++) for (let target = 0; target < ranks; target++) send(source, target, 1);
};

/** A barrier moves no bytes, and the ranks have counted the other missing ones pair by pair. */
const ALGORITHMS: Partial<Record<DenseOperation, Algorithm>> = {
  bcast,
  gather,
  scatter,
  allgather,
  allgatherv: allgather,
  allreduce,
  alltoall: (ranks, bytes, send) => (usesBruck(ranks, bytes) ? bruck : pairwise)(ranks, bytes, send),
  reduce: (ranks, _, send) => binomialTree(ranks, (parent, child) => send(child, parent, 1)),
  'reduce-scatter': (ranks, bytes, send) =>
    allgather(ranks, bytes, (source, target, blocks) => send(target, source, blocks)),
  scan: (ranks, _, send) => hypercube(ranks, (rank, span) => (rank ^ span) < ranks && send(rank, rank ^ span, 1)),
};

/** All that a run sent from one kind of memory. */
export function trafficOf(profile: Profile, memory: Memory): Traffic {
  const collectives = profile.collectives.filter((call) => call.memory === memory);
  return trafficOfPhase({ pairs: profile.pairs[memory], collectives }, profile);
}

export function trafficOfPhase(
  { pairs, collectives }: { pairs: Traffic; collectives: RecordedCollective[] },
  { ranks }: Profile,
): Traffic {
  const builder = new TrafficBuilder();
  builder.addAll(pairs);
  builder.everyPair += expand(collectives, ranks, (source, target, bytes) => builder.add(source, target, bytes));
  return builder.build(ranks);
}

export function bytesSentBy(collectives: RecordedCollective[], { ranks }: Profile): number {
  let total = 0;
  const everyPair = expand(collectives, ranks, (source, target, bytes) => {
    if (source !== target) total += bytes;
  });
  return total + everyPair * ranks * (ranks - 1);
}

/** Returns the bytes that go between all pairs of ranks, which are not sent one by one. */
function expand(collectives: RecordedCollective[], ranks: number, send: Send): number {
  let everyPair = 0;
  for (const { operation, members, root, bytes, calls } of collectives) {
    const size = members.length;
    if (operation === 'alltoall' && size === ranks && !usesBruck(size, bytes / calls)) everyPair += bytes;
    else
      ALGORITHMS[operation]?.(size, bytes / calls, (source, target, blocks) =>
        send(members[(root + source) % size], members[(root + target) % size], blocks * bytes),
      );
  }
  return everyPair;
}

function usesBruck(ranks: number, blockBytes: number): boolean {
  return blockBytes <= SHORT_ALLTOALL && ranks >= FEW_RANKS;
}
