// Open MPI's dynamic rules. An entry holds from its number of ranks or bytes up to the next entry's, and algorithm 0 is the
// library's default. Intercommunicators and nonblocking calls never reach them.
import { groupBy } from '../../support/arrays.js';
import { blocksIn, type ScopedRule, scopedAmong, type TuningRule, type TuningSettings } from '../tuning.js';

const PREFIX = 'OMPI_MCA_coll_tuned_';
const DEFAULT = 0;

/** Each function's number in the file, and its algorithms from number 1 on. */
const FUNCTIONS: Record<string, { id: number; algorithms: string }> = {
  bcast: {
    id: 7,
    algorithms:
      'basic_linear chain pipeline split_binary_tree binary_tree binomial knomial scatter_allgather scatter_allgather_ring',
  },
  allreduce: { id: 2, algorithms: 'basic_linear nonoverlapping recursive_doubling ring segmented_ring rabenseifner' },
  reduce: { id: 11, algorithms: 'linear chain pipeline binary binomial in-order_binary rabenseifner' },
  // MPI_Reduce_scatter_block has defaults of its own, which are not modelled, and keeps them.
  'reduce-scatter': { id: 12, algorithms: 'non-overlapping recursive_halving ring butterfly' },
};

export function encodeRules(rules: readonly TuningRule[]): TuningSettings {
  const forced = rules.flatMap(({ collective, algorithm, scope }) =>
    scope ? [] : [[`${PREFIX}${collective}_algorithm`, algorithm]],
  );
  const sections = [...groupBy(scopedAmong(rules), ({ collective }) => collective)].map(([collective, own]) => {
    const { id, algorithms } = FUNCTIONS[collective];
    return [`${id}`, ...byRanks(own, algorithms.split(' '))];
  });
  const text = `${[sections.length, ...sections.flat()].join('\n')}\n`;
  return {
    variables: { [`${PREFIX}use_dynamic_rules`]: '1', ...Object.fromEntries(forced) },
    ...(sections.length > 0 && { file: { variable: `${PREFIX}dynamic_rules_filename`, text } }),
  };
}

function byRanks(rules: ScopedRule[], algorithms: string[]): string[] {
  const rulesFor = groupBy(rules, ({ ranks }) => ranks);
  // The first entry also holds below its own number.
  const starts = ascending([1, ...[...rulesFor.keys()].flatMap((ranks) => [ranks, ranks + 1])]);
  return [
    `${starts.length}`,
    ...starts.flatMap((ranks) => [`${ranks}`, ...bySize(rulesFor.get(ranks) ?? [], algorithms)]),
  ];
}

function bySize(rules: ScopedRule[], algorithms: string[]): string[] {
  const starts = ascending([0, ...rules.flatMap(({ from, upTo }) => [from, upTo + 1])]);
  const lines = starts.map((start) => {
    const rule = rules.find(({ from, upTo }) => from <= start && start <= upTo);
    const blocks = rules.length > 0 ? blocksIn(rules[0].collective, rules[0].ranks) : 1;
    // The last two are the fan-out and the bytes of a segment.
    return `${start * blocks} ${rule ? algorithms.indexOf(rule.algorithm) + 1 : DEFAULT} 0 0`;
  });
  return [`${lines.length}`, ...lines];
}

function ascending(numbers: number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
