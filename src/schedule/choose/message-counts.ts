import { largest, sum } from '../../support/arrays.js';
import type { CheckedSchedule } from '../form/check.js';
import { SEND } from '../form/schedule.js';
import { type Layout, LEVELS, type Level, levelBetween } from '../layout.js';
import { blocksIn } from './cost.js';

/** What a schedule does, in totals over all ranks. */
export interface MessageCounts {
  rounds: number;
  /** The longest chain of messages that wait for one another. */
  stages: number;
  messages: number;
  offNodeMessages: number;
  levels: Record<Level, { messages: number; blocks: number }>;
  /** The most of any one rank. */
  mostSends: number;
  mostReceives: number;
  scratchBlocks: number;
}

export function countMessages(checked: CheckedSchedule, layout: Layout, weights?: Float64Array): MessageCounts {
  const { schedule, collective, rankOf, depth } = checked;
  const levels = LEVELS.map(() => ({ messages: 0, blocks: 0 }));
  const [sends, receives] = [new Int32Array(collective.ranks), new Int32Array(collective.ranks)];
  for (let step = 0; step < schedule.kind.length; step++) {
    if (schedule.kind[step] !== SEND) continue;
    const level = levels[levelBetween(layout, rankOf[step], schedule.peer[step])];
    level.messages++;
    level.blocks += blocksIn(checked, step, weights);
    sends[rankOf[step]]++;
    receives[schedule.peer[step]]++;
  }
  const [socket, node, leaf, fabric] = levels;
  return {
    rounds: schedule.rounds,
    stages: largest(depth),
    messages: sum(sends),
    offNodeMessages: leaf.messages + fabric.messages,
    levels: { socket, node, leaf, fabric },
    mostSends: largest(sends),
    mostReceives: largest(receives),
    scratchBlocks: largest(schedule.scratchSlots),
  };
}
