// MPICH's tuning file replaces all its defaults, and a call that finds no leaf in it ends the job. So the rules are grafted onto
// the tree that is built into the program's own library, and every other call still comes to the leaf that it had.
import { groupBy } from '../../support/arrays.js';
import {
  blocksIn,
  type ScopedRule,
  type SelectionTree,
  scopedAmong,
  type TuningRule,
  type TuningSettings,
} from '../tuning.js';
import { type Communicator, functionsOf, prune } from './selection-tree.js';

const PAGE_BYTES = 4096;
const INTRA = 'comm_type=intra';

export function encodeTree(rules: readonly TuningRule[], builtIn?: SelectionTree): TuningSettings {
  if (builtIn === undefined) throw new TypeError("MPICH's rules need its built-in tree");
  const tree = { ...builtIn };
  for (const [collective, own] of groupBy(scopedAmong(rules), (rule) => rule.collective)) {
    for (const name of functionsOf(collective)) {
      const key = `collective=${name}`;
      tree[key] = { ...tree[key], [INTRA]: byHierarchy(name, own, tree[key][INTRA]) };
    }
  }
  const json = `${JSON.stringify(tree)}\n`;
  // MPICH maps the file and reads up to a zero byte, which only the unused rest of a page supplies.
  const text = json.length % PAGE_BYTES === 0 ? `${json}\n` : json;
  return { variables: {}, file: { variable: 'MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE', text } };
}

/** The ranks of one node, which also run parts of other collectives, keep their defaults. */
function byHierarchy(name: string, rules: ScopedRule[], usual: SelectionTree): SelectionTree {
  const tree: SelectionTree = {};
  for (const hierarchy of ['parent', 'flat', 'node_roots'] as const) {
    const own = rules.filter(({ areLeaders }) => areLeaders === (hierarchy === 'node_roots'));
    if (own.length > 0) tree[`comm_hierarchy=${hierarchy}`] = byRanks(name, own, usual, hierarchy);
  }
  return { ...tree, 'comm_hierarchy=any': usual };
}

function byRanks(
  name: string,
  rules: ScopedRule[],
  usual: SelectionTree,
  hierarchy: Communicator['hierarchy'],
): SelectionTree {
  const tree: SelectionTree = {};
  for (const [ranks, own] of [...groupBy(rules, (rule) => rule.ranks)].sort(([a], [b]) => a - b)) {
    // Below a condition on the call, MPICH would read the conditions on the communicator differently.
    const pruned = prune(usual, { ranks, hierarchy });
    const sized = bySize(name, own, pruned);
    tree[`comm_size<${ranks}`] = usual;
    // In place there is no send type to take a size from, and only one algorithm.
    tree[`comm_size<=${ranks}`] =
      name === 'alltoall' ? { 'is_sendbuf_inplace=yes': pruned, 'is_sendbuf_inplace=no': sized } : sized;
  }
  return { ...tree, 'comm_size=any': usual };
}

function bySize(name: string, rules: ScopedRule[], usual: SelectionTree): SelectionTree {
  const blocks = blocksIn(rules[0].collective, rules[0].ranks);
  const size = blocks > 1 ? 'total_msg_size' : 'avg_msg_size';
  const tree: SelectionTree = {};
  for (const { algorithm, from, upTo } of rules.toSorted((a, b) => a.from - b.from)) {
    tree[`${size}<${from * blocks}`] = usual;
    tree[`${size}<=${upTo * blocks}`] = guarded(name, algorithm, usual);
  }
  return { ...tree, [`${size}=any`]: usual };
}

/** Only built-in operations change their algorithm. They all commute, and halving needs an element for each rank. */
function guarded(name: string, algorithm: string, usual: SelectionTree): SelectionTree {
  const leaf = { [`algorithm=MPIR_${name[0].toUpperCase()}${name.slice(1)}_intra_${algorithm}`]: {} };
  // For these MPICH cannot ask whether an operation is built in.
  if (name.startsWith('reduce_scatter')) return { 'is_commutative=yes': leaf, 'is_commutative=no': usual };
  if (!name.endsWith('reduce')) return leaf;
  const ifLongEnough = algorithm.startsWith('reduce_scatter') ? { 'count<pow2': usual, 'count=any': leaf } : leaf;
  return { 'is_op_built_in=yes': ifLongEnough, 'is_op_built_in=no': usual };
}
