// The algorithms of Open MPI's `tuned` component that the cost model can tell apart. Those that only pace the same messages
// differently (`linear_sync`, `linear_nb`), or serve two ranks, are left out. No rule asks for segments, which are counted in
// elements and so fail where ranks describe the same data by different types.
import * as forms from '../../pattern/library/forms.js';
import { canHalve } from '../../pattern/library/mpich.js';
import { openmpi4 } from '../../pattern/library/openmpi.js';
import { openmpi5 } from '../../pattern/library/openmpi-han.js';
import * as reductions from '../../pattern/library/reductions.js';
import { isPowerOfTwo } from '../../pattern/library/rules.js';
import { isShortRing } from '../drafts.js';
import type { Tuner } from '../tuner.js';
import { encodeRules } from './rules-file.js';

const MIXED_TYPES = 'ranks that give different types';
const ORDER = 'operations that do not commute';

const algorithms: Tuner['algorithms'] = {
  bcast: [
    { name: 'basic_linear', form: forms.down.star, schedule: 'star-tree' },
    { name: 'pipeline', form: forms.down.chain, schedule: 'chain-tree' },
    { name: 'binary_tree', form: forms.down.binary, schedule: 'binary-tree' },
    { name: 'binomial', form: forms.down.doubling, schedule: 'doubling-tree' },
    { name: 'knomial', form: forms.down.knomial, schedule: 'knomial-tree' },
    {
      name: 'scatter_allgather',
      form: forms.scatterThenDoubling,
      schedule: 'flat-scatter-allgather,doubling',
      fits: (ranks) => isPowerOfTwo(ranks) || isShortRing(ranks),
      breaks: MIXED_TYPES,
    },
    { name: 'scatter_allgather_ring', schedule: 'flat-scatter-allgather', fits: isShortRing, breaks: MIXED_TYPES },
  ],
  gather: [
    { name: 'basic_linear', form: forms.up.star, schedule: 'linear' },
    { name: 'binomial', form: forms.binomialGather, schedule: 'binomial' },
  ],
  scatter: [
    { name: 'basic_linear', form: forms.down.star, schedule: 'linear' },
    { name: 'binomial', form: forms.binomialScatter, schedule: 'binomial' },
  ],
  allgather: [
    {
      name: 'recursive_doubling',
      form: forms.doublingAllgather,
      schedule: 'recursive-doubling,in-order',
      fits: isPowerOfTwo,
    },
    { name: 'bruck', form: forms.bruckAllgather, schedule: 'bruck-allgather', rotates: true },
    { name: 'ring', form: forms.ringAllgather, schedule: 'ring,in-order' },
    {
      name: 'neighbor',
      form: forms.neighbourAllgather,
      schedule: 'neighbour-exchange',
      fits: (ranks) => ranks % 2 === 0,
    },
  ],
  alltoall: [
    { name: 'linear', form: forms.directAlltoall, schedule: 'linear' },
    { name: 'pairwise', form: forms.directAlltoall, schedule: 'pairwise' },
    { name: 'modified_bruck', form: forms.bruckAlltoall, schedule: 'bruck' },
  ],
  allreduce: [
    { name: 'recursive_doubling', form: reductions.doublingAllreduce, schedule: 'recursive-doubling,in-order' },
    { name: 'ring', form: reductions.ringAllreduce, schedule: 'ring,in-order', fits: isShortRing, breaks: ORDER },
    {
      name: 'rabenseifner',
      form: reductions.sharedHalvingAllreduce,
      schedule: 'rabenseifner,in-order',
      fits: canHalve,
    },
  ],
  reduce: [
    { name: 'linear', form: forms.up.star, schedule: 'up-star' },
    { name: 'pipeline', form: forms.up.chain, schedule: 'up-chain', breaks: ORDER },
    { name: 'binary', form: forms.up.binary, schedule: 'up-binary', breaks: ORDER },
    { name: 'binomial', form: forms.up.binomial, schedule: 'up-binomial', breaks: ORDER },
    { name: 'rabenseifner', schedule: 'rabenseifner,in-order', fits: canHalve },
  ],
  'reduce-scatter': [
    {
      name: 'recursive_halving',
      form: reductions.farthestFirstReduceScatter,
      schedule: 'farthest-first',
      breaks: ORDER,
    },
    { name: 'ring', form: forms.ringAllgather, schedule: 'ring,in-order', fits: isShortRing, breaks: ORDER },
    { name: 'butterfly', form: reductions.nearestFirstReduceScatter, schedule: 'rabenseifner,in-order' },
  ],
};

export const OPEN_MPI_4: Tuner = {
  defaults: openmpi4,
  algorithms,
  // For these the rules file goes by the send count and type, also where MPI says to ignore them: in place, or off the root.
  // Ranks would then disagree, or crash.
  unscoped: ['gather', 'scatter', 'allgather', 'alltoall'],
  encode: encodeRules,
};

export const OPEN_MPI_5: Tuner = {
  ...OPEN_MPI_4,
  // `han` stands back on one node.
  defaults: {
    rules: openmpi5.rules,
    amongLeaders: (operation, bytes, spread) =>
      spread.nodes > 1 ? openmpi5.amongLeaders?.(operation, bytes, spread) : undefined,
  },
  hidesLeaders: true,
};
