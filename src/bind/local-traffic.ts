import { type Traffic, TrafficBuilder } from '../pattern/traffic.js';
import { type Buckets, inverse } from '../support/arrays.js';

/** The traffic of one node's ranks, numbered from 0 in rank order. */
export interface LocalTraffic {
  /** Source, target and bytes of each flow within the node, one after another. */
  flows: number[];
  /** Each rank's bytes to and from other nodes. */
  offNode: number[];
}

export function splitByNode(
  traffic: Traffic,
  placement: Int32Array,
  { start: first, members }: Buckets,
): LocalTraffic[] {
  const { ranks, start, targets, bytes } = traffic;
  const slotOf = inverse(members);
  const nodes = Array.from(
    first.subarray(1),
    (end, node): LocalTraffic => ({ flows: [], offNode: new Array<number>(end - first[node]).fill(0) }),
  );
  for (let rank = 0; rank < ranks; rank++) {
    const node = placement[rank];
    const source = slotOf[rank] - first[node];
    for (let entry = start[rank]; entry < start[rank + 1]; entry++) {
      const otherNode = placement[targets[entry]];
      const target = slotOf[targets[entry]] - first[otherNode];
      if (otherNode === node) nodes[node].flows.push(source, target, bytes[entry]);
      else {
        nodes[node].offNode[source] += bytes[entry];
        nodes[otherNode].offNode[target] += bytes[entry];
      }
    }
  }
  return nodes;
}

/** The bytes between `size` groups of ranks, with the mean of those to and from other nodes on the diagonal. */
export function matrixOf({ flows, offNode }: LocalTraffic, groupOf: ArrayLike<number>, size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let index = 0; index < flows.length; index += 3) {
    const from = groupOf[flows[index]];
    const to = groupOf[flows[index + 1]];
    if (from !== to) matrix[from * size + to] += flows[index + 2];
  }
  for (let rank = 0; rank < offNode.length; rank++) matrix[groupOf[rank] * (size + 1)] += offNode[rank] / 2;
  return matrix;
}

/** The flows among some of a node's ranks, numbered by their place in `ranks`. */
export function trafficAmong(ranks: readonly number[], ...parts: LocalTraffic[]): Traffic {
  const numberOf = new Map(ranks.map((rank, index) => [rank, index]));
  const builder = new TrafficBuilder();
  for (const { flows } of parts) {
    for (let index = 0; index < flows.length; index += 3) {
      const [from, to] = [numberOf.get(flows[index]), numberOf.get(flows[index + 1])];
      if (from !== undefined && to !== undefined) builder.add(from, to, flows[index + 2]);
    }
  }
  return builder.build(ranks.length);
}
