import type { Traffic } from '../pattern/traffic.js';
import { bucketsOf, doubled } from '../support/arrays.js';

/** An undirected graph in compressed rows. Each edge is listed from both ends. */
export interface Graph {
  size: number;
  start: Int32Array;
  neighbours: Int32Array;
  weights: Float64Array;
}

/** Who exchanges with whom. An edge weighs the bytes of both directions, of which `sent` leave the row's vertex. */
export interface ExchangeGraph extends Graph {
  sent: Float64Array;
}

export function exchangeGraphOf(traffic: Traffic): ExchangeGraph {
  const { ranks: size, start: outStart, targets, bytes } = traffic;
  const incoming = transpose(traffic);
  const start = new Int32Array(size + 1);
  const slotOf = new Int32Array(size).fill(-1);
  // The rows are sized first, since most traffic is symmetric and room for the worst case would double the memory.
  for (let rank = 0; rank < size; rank++) {
    let degree = outStart[rank + 1] - outStart[rank];
    for (let entry = outStart[rank]; entry < outStart[rank + 1]; entry++) slotOf[targets[entry]] = rank;
    for (let entry = incoming.start[rank]; entry < incoming.start[rank + 1]; entry++) {
      if (slotOf[incoming.targets[entry]] !== rank) degree++;
    }
    start[rank + 1] = start[rank] + degree;
  }
  // In shared memory the graph reaches other threads without being copied.
  const graph = emptyExchangeGraph(start, start[size], SharedArrayBuffer);
  const { neighbours, weights, sent } = graph;
  slotOf.fill(-1);
  for (let rank = 0, slot = 0; rank < size; rank++) {
    for (let entry = outStart[rank]; entry < outStart[rank + 1]; entry++, slot++) {
      slotOf[targets[entry]] = slot;
      neighbours[slot] = targets[entry];
      weights[slot] = bytes[entry];
      sent[slot] = bytes[entry];
    }
    for (let entry = incoming.start[rank]; entry < incoming.start[rank + 1]; entry++) {
      const sender = incoming.targets[entry];
      const edge = slotOf[sender] >= start[rank] ? slotOf[sender] : slot++;
      neighbours[edge] = sender;
      weights[edge] += incoming.bytes[entry];
    }
  }
  return graph;
}

/** The graph with one vertex for each group. */
export function contract(graph: ExchangeGraph, groupOf: Int32Array, groups: number): ExchangeGraph {
  const buckets = bucketsOf(groupOf, groups);
  let { start, neighbours, weights, sent } = emptyExchangeGraph(new Int32Array(groups + 1), 16 * groups);
  const slotOf = new Int32Array(groups).fill(-1);
  let slots = 0;
  for (let group = 0; group < groups; group++) {
    if (slots + groups > neighbours.length)
      [neighbours, weights, sent] = [doubled(neighbours), doubled(weights), doubled(sent)];
    for (let index = buckets.start[group]; index < buckets.start[group + 1]; index++) {
      const vertex = buckets.members[index];
      for (let edge = graph.start[vertex]; edge < graph.start[vertex + 1]; edge++) {
        const other = groupOf[graph.neighbours[edge]];
        if (other === group) continue;
        if (slotOf[other] < start[group]) {
          neighbours[slots] = other;
          slotOf[other] = slots++;
        }
        weights[slotOf[other]] += graph.weights[edge];
        sent[slotOf[other]] += graph.sent[edge];
      }
    }
    start[group + 1] = slots;
  }
  return {
    size: groups,
    start,
    neighbours: neighbours.subarray(0, slots),
    weights: weights.subarray(0, slots),
    sent: sent.subarray(0, slots),
  };
}

/** The weight of the edges whose ends are in different parts. */
export function cutOf({ size, start, neighbours, weights }: Graph, partOf: Int32Array | Uint8Array): number {
  let cut = 0;
  for (let vertex = 0; vertex < size; vertex++) {
    for (let edge = start[vertex]; edge < start[vertex + 1]; edge++) {
      if (partOf[neighbours[edge]] !== partOf[vertex]) cut += weights[edge];
    }
  }
  return cut / 2;
}

/** The vertices component by component, each in its own order, or nothing for a connected graph. */
export function componentOrder({ size, start, neighbours }: Graph): Int32Array | undefined {
  const componentOf = new Int32Array(size).fill(-1);
  const stack = new Int32Array(size);
  let components = 0;
  for (let first = 0; first < size; first++) {
    if (componentOf[first] >= 0) continue;
    componentOf[first] = components++;
    stack[0] = first;
    for (let height = 1; height > 0; ) {
      const vertex = stack[--height];
      for (let edge = start[vertex]; edge < start[vertex + 1]; edge++) {
        if (componentOf[neighbours[edge]] >= 0) continue;
        componentOf[neighbours[edge]] = componentOf[first];
        stack[height++] = neighbours[edge];
      }
    }
  }
  return components > 1 ? bucketsOf(componentOf, components).members : undefined;
}

function emptyExchangeGraph(
  start: Int32Array,
  edges: number,
  Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer,
): ExchangeGraph {
  const [weights, sent] = [new Float64Array(new Memory(8 * edges)), new Float64Array(new Memory(8 * edges))];
  return { size: start.length - 1, start, neighbours: new Int32Array(new Memory(4 * edges)), weights, sent };
}

function transpose({ ranks, start: outStart, targets, bytes }: Traffic): Pick<Traffic, 'start' | 'targets' | 'bytes'> {
  const start = new Int32Array(ranks + 1);
  for (let entry = 0; entry < targets.length; entry++) start[targets[entry] + 1]++;
  for (let rank = 0; rank < ranks; rank++) start[rank + 1] += start[rank];
  const next = start.slice();
  const incoming = { start, targets: new Int32Array(targets.length), bytes: new Float64Array(targets.length) };
  for (let rank = 0; rank < ranks; rank++) {
    for (let entry = outStart[rank]; entry < outStart[rank + 1]; entry++) {
      const slot = next[targets[entry]]++;
      incoming.targets[slot] = rank;
      incoming.bytes[slot] = bytes[entry];
    }
  }
  return incoming;
}
