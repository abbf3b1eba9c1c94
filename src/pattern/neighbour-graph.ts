import { checkLimit } from '../input/limits.js';
import { bucketsOf, lookUp, range } from '../support/arrays.js';
import { IntList } from '../support/int-list.js';
import { type Traffic, TrafficBuilder } from './traffic.js';

/** The edges of a topology, in rows that are sorted by target. Unlike traffic, it keeps self edges and repeated ones. */
export interface NeighbourGraph extends Pick<Traffic, 'ranks' | 'start' | 'targets' | 'bytes' | 'dims'> {
  sources: Int32Array;
}

/** Takes edges in any order. */
export class GraphBuilder {
  private readonly sources = new IntList();
  private readonly targets = new IntList();
  private readonly bytes: number[] = [];

  add(source: number, target: number, bytes: number): void {
    this.sources.push(source);
    this.targets.push(target);
    this.bytes.push(bytes);
  }

  build(ranks: number): NeighbourGraph {
    const byTarget = bucketsOf(this.targets.view(), ranks).members;
    const { start, members } = bucketsOf(lookUp(this.sources.view(), byTarget), ranks);
    const order = lookUp(byTarget, members);
    const bytes = new Float64Array(order.length);
    for (let edge = 0; edge < order.length; edge++) bytes[edge] = this.bytes[order[edge]];
    return {
      ranks,
      start,
      sources: lookUp(this.sources.view(), order),
      targets: lookUp(this.targets.view(), order),
      bytes,
    };
  }
}

/** `jobRanks` may be more than the traffic names. */
export function graphOfTraffic(
  { ranks, start, targets, bytes, everyPair, dims }: Traffic,
  jobRanks = ranks,
): NeighbourGraph {
  const builder = new GraphBuilder();
  if (everyPair > 0) checkLimit('rank pairs', ranks * ranks);
  for (let rank = 0; rank < ranks; rank++) {
    if (everyPair > 0) {
      for (const target of range(ranks)) if (target !== rank) builder.add(rank, target, everyPair);
    } else
      for (let entry = start[rank]; entry < start[rank + 1]; entry++) builder.add(rank, targets[entry], bytes[entry]);
  }
  return { ...builder.build(jobRanks), dims };
}

export function trafficOfGraph({ ranks, sources, targets, bytes }: NeighbourGraph): Traffic {
  const builder = new TrafficBuilder(targets.length);
  for (let edge = 0; edge < targets.length; edge++) builder.add(sources[edge], targets[edge], bytes[edge]);
  return builder.build(ranks);
}
