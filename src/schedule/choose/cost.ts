// Prices a schedule in stages, one for each link of its longest chain of messages. A stage takes its longest latency, its
// busiest rank's copying, and the longer of two things that overlap: that rank's overheads, and the transfer over the
// fullest resource. Those are ranks, memory, a node's injection (Gropp, Olson and Samfass, 2016) and the routes' links.
import { addFlow, switchesBetween } from '../../fabric/network.js';
import { bucketsOf, largest } from '../../support/arrays.js';
import type { CheckedSchedule } from '../form/check.js';
import { COMBINE, COPY, isMessage, RECEIVE } from '../form/schedule.js';
import { type Layout, levelBetween } from '../layout.js';
import type { CostConstants } from './constants.js';

/** In seconds. Those `…PerByte` are for each byte of a usual block. */
export interface Stage {
  latency: number;
  overhead: number;
  copyPerByte: number;
  transferPerByte: number;
}

export function predictSeconds(stages: readonly Stage[], blockBytes: number): number {
  let seconds = 0;
  for (const { latency, overhead, copyPerByte, transferPerByte } of stages)
    seconds += latency + copyPerByte * blockBytes + Math.max(overhead, transferPerByte * blockBytes);
  return seconds;
}

/** `weights` are the blocks' sizes against the usual one. */
export function stagesOf(
  checked: CheckedSchedule,
  layout: Layout,
  constants: CostConstants,
  weights?: Float64Array,
): Stage[] {
  const { start, members } = bucketsOf(checked.depth, largest(checked.depth) + 1);
  const pricer = new StagePricer(checked, layout, constants, weights);
  return Array.from({ length: start.length - 1 }, (_, depth) =>
    pricer.price(members.subarray(start[depth], start[depth + 1])),
  );
}

/** The size of a step's segments together, in usual blocks. */
export function blocksIn(
  { schedule, collective, blockOf }: CheckedSchedule,
  step: number,
  weights?: Float64Array,
): number {
  const { segmentStart, from, to, divisions } = schedule;
  let parts = 0;
  for (let segment = segmentStart[step]; segment < segmentStart[step + 1]; segment++)
    parts += (to[segment] - from[segment]) * (weights ? weights[blockOf[segment]] : 1);
  return collective.reduction?.isScattered ? parts : parts / divisions;
}

class StagePricer {
  private readonly linkLoad: Float64Array;
  private readonly memoryLoad: Float64Array;
  private readonly bandwidths: number[];

  constructor(
    private readonly checked: CheckedSchedule,
    private readonly layout: Layout,
    private readonly constants: CostConstants,
    private readonly weights?: Float64Array,
  ) {
    this.linkLoad = new Float64Array(layout.network.slowness.length);
    this.memoryLoad = new Float64Array(layout.network.nodeCount);
    this.bandwidths = [
      constants.socketBandwidth,
      constants.nodeBandwidth,
      constants.networkBandwidth,
      constants.networkBandwidth,
    ];
  }

  /** The steps come in order, so each rank's are together. */
  price(steps: Int32Array): Stage {
    const { rankOf } = this.checked;
    const { memoryBandwidth, injectionBandwidth } = this.constants;
    const stage = { latency: 0, overhead: 0, copyPerByte: 0, transferPerByte: 0 };
    for (let first = 0, end = 0; first < steps.length; first = end) {
      while (end < steps.length && rankOf[steps[end]] === rankOf[steps[first]]) end++;
      this.addRank(stage, steps, first, end);
    }
    const busiestLink = largest(this.linkLoad.map((load, link) => load * this.layout.network.slowness[link]));
    stage.transferPerByte = Math.max(
      stage.transferPerByte,
      busiestLink / injectionBandwidth,
      largest(this.memoryLoad) / memoryBandwidth,
    );
    this.linkLoad.fill(0);
    this.memoryLoad.fill(0);
    return stage;
  }

  private addRank(stage: Stage, steps: Int32Array, first: number, end: number): void {
    const { checked, constants } = this;
    const { kind, peer } = checked.schedule;
    const rank = checked.rankOf[steps[first]];
    let [overhead, copied, sending, receiving, fanIn] = [0, 0, 0, 0, 0];
    for (let index = first; index < end; index++) {
      const step = steps[index];
      const blocks = blocksIn(checked, step, this.weights);
      const copies = this.copiesIn(step);
      overhead += copies * constants.copyLatency;
      if (copies > 0) copied += isMessage(kind[step]) ? blocks : (blocks * copies) / this.segmentsIn(step);
      if (!isMessage(kind[step])) continue;
      const level = levelBetween(this.layout, rank, peer[step]);
      overhead += constants.overhead;
      if (kind[step] === RECEIVE) {
        receiving += blocks / this.bandwidths[level];
        // In one list and in no order, a message passes half of the other receives that are still open.
        overhead += (fanIn++ / 2) * constants.matchLatency;
      } else {
        sending += blocks / this.bandwidths[level];
        stage.latency = Math.max(stage.latency, this.route(rank, peer[step], level, blocks));
      }
    }
    stage.overhead = Math.max(stage.overhead, overhead);
    stage.copyPerByte = Math.max(stage.copyPerByte, copied / constants.copyBandwidth);
    stage.transferPerByte = Math.max(stage.transferPerByte, sending, receiving);
  }

  private segmentsIn(step: number): number {
    const { segmentStart } = this.checked.schedule;
    return segmentStart[step + 1] - segmentStart[step];
  }

  /**
   * A message is packed or unpacked unless its segments lie side by side in one buffer. Combining is bound by memory, so
   * it counts as a copy, and as two unless the result replaces the right operand.
   */
  private copiesIn(step: number): number {
    const { schedule, collective, rankOf } = this.checked;
    const { kind, segmentStart, place } = schedule;
    const first = segmentStart[step];
    const count = this.segmentsIn(step);
    if (kind[step] === COPY) return count / 2;
    if (kind[step] === COMBINE) return (count / 3) * (place[first + 1] === place[first + 2] ? 1 : 2);
    const rank = rankOf[step];
    const firstSlot = collective.blockStart[rank + 1] - collective.blockStart[rank];
    const firstScratch = firstSlot + collective.slotStart[rank + 1] - collective.slotStart[rank];
    for (let index = 1; index < count; index++) {
      const next = place[first + index];
      const adjoins = next > firstScratch || (collective.slotsAdjoin && next !== firstSlot && next !== firstScratch);
      if (!adjoins || next !== place[first] + index) return count;
    }
    return 0;
  }

  /** Loads the way from one rank to another, and returns its latency. */
  private route(source: number, target: number, level: number, blocks: number): number {
    const { network, nodeOf } = this.layout;
    const { socketLatency, nodeLatency, networkLatency, switchLatency } = this.constants;
    if (nodeOf[source] === nodeOf[target]) {
      this.memoryLoad[nodeOf[source]] += blocks;
      return level === 0 ? socketLatency : nodeLatency;
    }
    addFlow(network, this.linkLoad, nodeOf[source], nodeOf[target], blocks);
    return networkLatency + (switchesBetween(network, nodeOf[source], nodeOf[target]) - 1) * switchLatency;
  }
}
