// The fixed decisions of Open MPI's `tuned` component, which 4.1 and 5.0 share, for commutative operations. Algorithms that
// send the same bytes between the same ranks are one here. Its split and in-order binary trees are taken for the plain one.
import * as forms from './forms.js';
import { down, type Form, inTurn, scaled, up } from './forms.js';
import { canHalve } from './mpich.js';
import * as reductions from './reductions.js';
import { isPowerOfTwo, type LibraryModel, type Rule, type Rules, stepwise } from './rules.js';

const K = 1024;
const M = K * K;

type BySize = (bytes: number) => Form;

/** A row for the fewest ranks, and then each number of ranks with the row that holds from there on. */
function table(first: BySize, ...later: (number | BySize)[]): Rule {
  const rowOf = stepwise(first, ...later);
  return (ranks, bytes) => rowOf(ranks)(bytes);
}

const size = stepwise<Form>;
const { star, chain, binary, doubling, knomial } = down;

// biome-ignore format: a row to a line
const bcast = table(
  size(chain, 32, binary, 256, chain, 512, star, 128 * K, chain, 256 * K, star),
  4, size(binary, 64, doubling, 128, binary, 2 * K, doubling, 8 * K, star, M, chain),
  8, size(knomial, 8, binary, 64, knomial, 4 * K, binary, 16 * K, doubling, 32 * K, star),
  16, size(knomial, 4 * K, doubling, M, forms.scatterThenDoubling),
  32, size(doubling, 2 * K, knomial),
  64, size(knomial),
  128, size(doubling, 2, binary, 16 * K, star, 32 * K, binary, 64 * K, knomial),
  256, size(knomial, 16 * K, binary, 32 * K, knomial),
  1024, size(knomial, 512 * K, forms.scatterThenDoubling),
  2048, size(knomial, 256 * K, forms.scatterThenDoubling),
  4096, size(knomial, 8 * K, binary, 16 * K, knomial, 256 * K, forms.scatterThenDoubling),
);

// biome-ignore format: a row to a line
const reduce = table(
  size(up.star, 16, up.chain, 32, up.star, 256 * K, up.chain),
  4, size(up.binary, 4 * K, up.chain, 64 * K, up.binomial, 256 * K, up.star, 512 * K, up.binomial, M, up.star),
  8, size(up.binary, 8 * K, up.binomial),
  16, size(up.binary, 4 * K, up.binomial),
  32, size(up.binomial),
  256, size(up.binomial, 8 * K, up.binary, 16 * K, up.binomial),
  512, size(up.binomial),
  2048, size(up.binomial, 512, up.binary, K, up.binomial, 8 * K, up.binary, 16 * K, up.binomial),
  4096, size(up.binomial, 16, up.binary, 32, up.binomial, K, up.binary, 2 * K, up.binomial, 8 * K, up.binary, 16 * K, up.binomial),
);

const { doublingAllreduce: whole, sharedHalvingAllreduce: halving, ringAllreduce: ring } = reductions;
/** Stands for a reduce and a broadcast, which each choose for themselves. */
const throughRoot: Form = inTurn();

// biome-ignore format: a row to a line
const allreduceTable = table(
  size(ring, 8, whole, 4 * K, ring, 8 * K, whole, 16 * K, ring, 256 * K, halving),
  4, size(ring, 16, whole, 8 * K, halving),
  8, size(whole, 8 * K, halving),
  16, size(ring, 64, whole, 4 * K, halving),
  32, size(ring, 128, halving),
  64, size(whole, 256 * K, halving),
  128, size(throughRoot, 128 * K, whole, 256 * K, halving),
  256, size(throughRoot, 4 * K, halving),
  512, size(throughRoot, 2 * K, whole, 16 * K, halving),
  2048, size(throughRoot, 2 * K, ring, 4 * K, whole, 16 * K, halving),
  4096, size(throughRoot, 2 * K, ring, 16 * K, whole, 32 * K, halving),
);

/** A vector that is too short to be cut up takes another way. */
const allreduce: Rule = (ranks, bytes) => {
  const form = allreduceTable(ranks, bytes);
  if (form === throughRoot) return inTurn(reduce(ranks, bytes), bcast(ranks, bytes));
  if (form === whole || canHalve(ranks, bytes)) return form;
  return form === ring ? whole : inTurn(up.star, star);
};

const { doublingAllgather: pairs, bruckAllgather: bruck, neighbourAllgather: sides, ringAllgather: round } = forms;

// biome-ignore format: a row to a line
const allgatherTable = table(
  size(pairs),
  32, size(pairs, K, sides, 64 * K, round),
  64, size(pairs, 512, sides, 64 * K, round),
  128, size(pairs, 512, sides, 128 * K, round, 512 * K, sides, M, round),
  256, size(pairs, 32, bruck, 128, pairs, K, sides, 128 * K, round, 512 * K, sides, M, round),
  512, size(pairs, 64, bruck, 256, pairs, 2 * K, sides),
  1024, size(pairs, 4, bruck, 8, pairs, 16, bruck, 32, pairs, 256, bruck, 512, pairs, 4 * K, sides),
  2048, size(bruck, 32, pairs, 128, bruck, 512, pairs, 4 * K, sides),
  4096, size(pairs, 2, bruck, 8, pairs, 16, bruck, 512, pairs, 4 * K, sides),
);

// biome-ignore format: a row to a line
const allgathervTable = table(
  size(round),
  3, size(throughRoot, 256, sides, 4 * K, round, 8 * K, sides, 16 * K, bruck, 256 * K, sides),
  8, size(throughRoot, K, bruck),
  16, size(throughRoot, 128, bruck, 256 * K, round),
  32, size(throughRoot, 256, bruck, 8 * K, round),
  64, size(throughRoot, 256, bruck, 4 * K, round),
  128, size(bruck, K, sides, 64 * K, round),
  256, size(bruck, K, round),
  512, size(bruck, 512, throughRoot, K, bruck, 4 * K, sides, M, round),
  1024, size(bruck, 4 * K, sides),
);

function gatherToAll(rule: Rule): Rule {
  return (ranks, bytes) => {
    const form = rule(ranks, bytes);
    if (form === throughRoot) return inTurn(up.star, ofAllBlocks(bcast(ranks, ranks * bytes)));
    if (form === pairs && !isPowerOfTwo(ranks)) return bruck;
    return form === sides && ranks % 2 === 1 ? round : form;
  };
}

const { farthestFirstReduceScatter: farthest, nearestFirstReduceScatter: nearest } = reductions;

/** By the bytes of the whole vector. */
// biome-ignore format: a row to a line
const reduceScatterTable = table(
  size(round, 64 * K, nearest, 128 * K, round),
  4, size(throughRoot, 8, farthest, 256 * K, round),
  8, size(farthest, 256 * K, round),
  32, size(throughRoot, 64, farthest, 2 * K, nearest, 512 * K, round),
  64, size(throughRoot, 256, farthest, 512, nearest, 2 * K, farthest, 4 * K, nearest),
  128, size(throughRoot, 256, farthest, 512, nearest),
  256, size(throughRoot, 256, farthest, K, nearest),
  512, size(throughRoot, 512, farthest, 2 * K, nearest, 8 * K, farthest, 16 * K, nearest),
  1024, size(throughRoot, 512, farthest, 4 * K, nearest, 16 * K, farthest, 32 * K, nearest),
  2048, size(throughRoot, 512, farthest, 4 * K, nearest),
  4096, size(throughRoot, K, farthest, 8 * K, nearest),
);

function ofAllBlocks(form: Form): Form {
  return scaled(form, (ranks) => ranks);
}

const { directAlltoall: direct, bruckAlltoall, binomialGather, binomialScatter } = forms;

// biome-ignore format: a row to a line
const rules: Rules = {
  bcast,
  reduce,
  allreduce,
  allgather: gatherToAll(allgatherTable),
  allgatherv: gatherToAll(allgathervTable),
  alltoall: table(
    size(direct),
    16, size(direct, 4, bruckAlltoall, 512, direct),
    32, size(bruckAlltoall, 512, direct),
    64, size(bruckAlltoall, K, direct),
    512, size(bruckAlltoall, 512, direct),
    2048, size(bruckAlltoall, K, direct),
    4096, size(bruckAlltoall, 2 * K, direct),
  ),
  gather: table(
    size(up.star),
    4, size(binomialGather, K, up.star, 8 * K, binomialGather, 32 * K, up.star),
    8, size(binomialGather),
    256, size(binomialGather, 2 * K, up.star, 8 * K, binomialGather),
    512, size(binomialGather),
  ),
  scatter: table(
    size(star),
    4, size(binomialScatter, 2 * K, star, 4 * K, binomialScatter, 8 * K, star),
    8, size(binomialScatter, 16 * K, star),
    32, size(binomialScatter, 512, star, 8 * K, binomialScatter, 16 * K, star),
    64, size(binomialScatter, 512, star),
  ),
  'reduce-scatter': (ranks, bytes) => {
    const form = reduceScatterTable(ranks, ranks * bytes);
    return form === throughRoot ? inTurn(ofAllBlocks(reduce(ranks, ranks * bytes)), star) : form;
  },
  scan: () => chain,
};

export const openmpi4: LibraryModel = { rules };
