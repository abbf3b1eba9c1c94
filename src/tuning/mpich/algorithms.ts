// The blocking algorithms of MPICH 4. It has only one for a gather and one for a scatter. Whether a call goes through the nodes'
// leaders is for its ch4 device to say, and stays as it is.
import * as forms from '../../pattern/library/forms.js';
import { canHalve, mpich } from '../../pattern/library/mpich.js';
import * as reductions from '../../pattern/library/reductions.js';
import { isPowerOfTwo } from '../../pattern/library/rules.js';
import { isShortRing } from '../drafts.js';
import type { LibraryAlgorithm, Tuner } from '../tuner.js';
import { encodeTree } from './tuning-file.js';

const HALVING = { schedule: 'rabenseifner,in-order', amongLeaders: 'rabenseifner,in-order,leaders', fits: canHalve };

const allreduce: LibraryAlgorithm[] = [
  {
    name: 'recursive_doubling',
    form: reductions.doublingAllreduce,
    schedule: 'recursive-doubling,in-order',
    amongLeaders: 'hierarchical,in-order',
  },
  { name: 'reduce_scatter_allgather', form: reductions.halvingAllreduce, ...HALVING },
];

const ring: LibraryAlgorithm = {
  name: 'ring',
  schedule: 'ring,in-order',
  amongLeaders: 'hierarchical,in-order,ring',
  fits: (ranks, bytes) => isShortRing(ranks) && canHalve(ranks, bytes),
};

const algorithms: Tuner['algorithms'] = {
  bcast: [
    { name: 'binomial', form: forms.down.binomial, schedule: 'binomial', amongLeaders: 'hierarchical,in-order' },
    {
      name: 'scatter_recursive_doubling_allgather',
      form: forms.scatterThenDoubling,
      schedule: 'flat-scatter-allgather,doubling',
      amongLeaders: 'leaders-scatter-allgather,doubling',
      fits: isPowerOfTwo,
    },
    {
      name: 'scatter_ring_allgather',
      form: forms.scatterThenRing,
      schedule: 'flat-scatter-allgather',
      amongLeaders: 'leaders-scatter-allgather',
      fits: isShortRing,
    },
  ],
  allgather: [
    {
      name: 'recursive_doubling',
      form: forms.doublingAllgather,
      schedule: 'recursive-doubling,in-order',
      fits: isPowerOfTwo,
    },
    { name: 'brucks', form: forms.bruckAllgather, schedule: 'bruck-allgather', rotates: true },
    { name: 'ring', form: forms.ringAllgather, schedule: 'ring,in-order' },
  ],
  alltoall: [
    { name: 'scattered', form: forms.directAlltoall, schedule: 'linear' },
    { name: 'pairwise', form: forms.directAlltoall, schedule: 'pairwise' },
    { name: 'brucks', form: forms.bruckAlltoall, schedule: 'bruck' },
  ],
  allreduce,
  reduce: [
    { name: 'binomial', form: forms.up.binomial, schedule: 'up-binomial', amongLeaders: 'hierarchical,in-order' },
    { name: 'reduce_scatter_gather', form: reductions.halvingReduce, ...HALVING },
  ],
  'reduce-scatter': [
    { name: 'recursive_halving', form: reductions.farthestFirstReduceScatter, schedule: 'farthest-first' },
    { name: 'pairwise', form: forms.directAlltoall, schedule: 'pairwise-parts', fits: isShortRing },
  ],
};

export const MPICH_4_0: Tuner = { defaults: mpich, algorithms, unscoped: [], encode: encodeTree };

export const MPICH_4_1: Tuner = { ...MPICH_4_0, algorithms: { ...algorithms, allreduce: [...allreduce, ring] } };
