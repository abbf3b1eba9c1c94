import { binomial } from '../algorithms/binomial.js';
import { breadthFirst } from '../algorithms/breadth-first.js';
import { bruck } from '../algorithms/bruck.js';
import { bruckModified } from '../algorithms/bruck-modified.js';
import { bruckZeroCopy } from '../algorithms/bruck-zero-copy.js';
import { depthFirst } from '../algorithms/depth-first.js';
import { hierarchical } from '../algorithms/hierarchical.js';
import { knomial } from '../algorithms/knomial.js';
import { linear } from '../algorithms/linear.js';
import { pairwise } from '../algorithms/pairwise.js';
import { pipeline } from '../algorithms/pipeline.js';
import { rack } from '../algorithms/rack.js';
import { recursiveDoubling } from '../algorithms/recursive-doubling.js';
import { ring } from '../algorithms/ring.js';
import { scatterAllgather } from '../algorithms/scatter-allgather.js';
import { tacs1 } from '../algorithms/tacs1.js';
import { tacs2 } from '../algorithms/tacs2.js';
import type { Method, Methods } from '../choose/candidates.js';
import type { DenseName } from '../names.js';
import type { Dense } from './dense.js';
import { hasConflicts, nodesOf } from './node-steps.js';

/** A ring among the nodes has messages by the square of their number. */
export const MOST_RING_NODES = 512;

const shown = (algorithm: Method<Dense>['algorithm'], ...names: DenseName[]): Method<Dense> => ({
  algorithm,
  serves: ({ name }) => names.includes(name),
});
const tried: typeof shown = (...given) => ({ ...shown(...given), promises: () => true });
const byConflicts: Method<Dense>['promises'] = (_, { layout }) => hasConflicts(layout);
const hasFewNodes: Method<Dense>['promises'] = (_, { layout }) => nodesOf(layout).length <= MOST_RING_NODES;

export const DENSE_METHODS: Methods<Dense> = {
  linear: tried(linear, 'gather', 'scatter', 'alltoall'),
  binomial: { ...tried(binomial, 'bcast', 'gather', 'scatter'), variants: ['', 'reordered'] },
  rack: { ...tried(rack, 'gather', 'scatter'), variants: ['', 'k=4', 'k=16'] },
  knomial: tried(knomial, 'bcast'),
  'depth-first': { ...tried(depthFirst, 'bcast'), variants: ['', 'k=2', 'speed'] },
  'breadth-first': { ...tried(breadthFirst, 'bcast'), variants: ['', 'speed'] },
  'scatter-allgather': { ...shown(scatterAllgather, 'bcast'), promises: hasFewNodes, variants: ['', 'doubling'] },
  pipeline: {
    ...shown(pipeline, 'bcast'),
    promises: (_, { triesPipelines = false }) => triesPipelines,
    variants: ['', 'parts=128'],
  },
  'recursive-doubling': tried(recursiveDoubling, 'allgather'),
  ring: tried(ring, 'allgather'),
  hierarchical: tried(hierarchical, 'bcast', 'gather', 'scatter', 'allgather'),
  pairwise: shown(pairwise, 'alltoall'),
  tacs1: { ...shown(tacs1, 'alltoall'), promises: byConflicts },
  tacs2: { ...shown(tacs2, 'alltoall'), promises: byConflicts },
  bruck: shown(bruck, 'alltoall'),
  'bruck-modified': tried(bruckModified, 'alltoall'),
  'bruck-zero-copy': shown(bruckZeroCopy, 'alltoall'),
};

const SHORT_BCAST = 12_288;
const SHORT_ALLTOALL = 256;
const LONG_ALLTOALL = 32_768;

/** What a library that is not known may choose from at this size. These know nodes but not switches. */
export function usualAlgorithms(name: DenseName, nodes: number, blockBytes: number, isRegular: boolean): string[] {
  if (name === 'alltoall')
    return [
      !isRegular
        ? 'linear'
        : blockBytes <= SHORT_ALLTOALL
          ? 'bruck'
          : blockBytes <= LONG_ALLTOALL
            ? 'linear'
            : 'pairwise',
    ];
  if (name === 'allgather') return ['recursive-doubling,in-order', 'ring,in-order'];
  if (name === 'bcast')
    return [
      'knomial',
      'binomial',
      ...(blockBytes > SHORT_BCAST && nodes <= MOST_RING_NODES ? ['scatter-allgather,in-order'] : []),
    ];
  return isRegular ? ['binomial', 'hierarchical,in-order', 'linear'] : ['linear'];
}
