import { tally } from '../../support/arrays.js';
import { GraphBuilder, type NeighbourGraph } from '../neighbour-graph.js';
import type { Profile, RecordedTopology } from './profile.js';

/** An edge weighs what was seen to flow along it, or failing that what the program said. */
export function graphOfTopology({ vertices, dims }: RecordedTopology, { pairs }: Profile): NeighbourGraph {
  const builder = new GraphBuilder();
  for (const [vertex, { player, targets, weights }] of vertices.entries()) {
    const seen = new Map<number, number>();
    for (const { start, targets: peers, bytes } of [pairs.host, pairs.gpu])
      for (let entry = start[player]; entry < start[player + 1]; entry++)
        seen.set(peers[entry], (seen.get(peers[entry]) ?? 0) + bytes[entry]);
    const repeats = tally(targets);
    for (const [slot, target] of targets.entries())
      if (target >= 0)
        builder.add(
          vertex,
          target,
          (seen.get(vertices[target].player) ?? 0) / (repeats.get(target) ?? 1) || weights[slot] || 1,
        );
  }
  return { ...builder.build(vertices.length), dims: dims.length > 0 ? dims : undefined };
}
