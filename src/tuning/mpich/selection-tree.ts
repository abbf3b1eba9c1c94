// Follows MPICH's tree of conditions as MPICH does. When a communicator is made, it settles the leading conditions, which are
// about the communicator. The others wait for each call.
import { powerOfTwoIn } from '../../pattern/algorithms.js';
import { isPowerOfTwo } from '../../pattern/library/rules.js';
import type { SelectionTree, TunedCollective } from '../tuning.js';

export interface Communicator {
  ranks: number;
  /** `parent` has nodes with several ranks, `flat` has none, and `node_roots` is a parent's leaders. */
  hierarchy: 'parent' | 'flat' | 'node_roots';
}

const USUAL_CALL = ['is_commutative=yes', 'is_op_built_in=yes', 'is_block_regular=yes', 'is_sendbuf_inplace=no'];
const ELEMENT_BYTES = 8;

/** A profile does not tell the two forms of reduce-scatter apart. */
export function functionsOf(collective: TunedCollective): string[] {
  return collective === 'reduce-scatter' ? ['reduce_scatter', 'reduce_scatter_block'] : [collective];
}

export function prune(tree: SelectionTree, communicator: Communicator): SelectionTree {
  const branches = Object.entries(tree);
  for (const [index, [condition, below]] of branches.entries()) {
    const holds = holdsFor(condition, communicator);
    if (holds === undefined) return Object.fromEntries(branches.slice(index));
    if (holds) return prune(below, communicator);
  }
  return tree;
}

/** The algorithm for a usual call: on doubles, with a built-in operation, and not in place. */
export function algorithmIn(
  root: SelectionTree,
  collective: TunedCollective,
  communicator: Communicator,
  blockBytes: number,
): string | undefined {
  const { ranks } = communicator;
  const count = blockBytes / ELEMENT_BYTES;
  const amounts: Record<string, number> = { avg_msg_size: blockBytes, total_msg_size: blockBytes * ranks, count };
  const holds = (condition: string): boolean =>
    condition === 'count<pow2'
      ? count < powerOfTwoIn(ranks)
      : // At a call, MPICH takes `comm_size<` for `comm_size<=`.
        (holdsFor(condition.replace(/^comm_size<(?!=)/, 'comm_size<='), communicator) ??
        isWithin(condition, amounts) ??
        (USUAL_CALL.includes(condition) || condition.endsWith('any')));
  const intra = root[`collective=${functionsOf(collective)[0]}`]?.['comm_type=intra'];
  for (let tree: SelectionTree | undefined = intra && prune(intra, communicator); tree; ) {
    const key: string | undefined = Object.keys(tree).find((one) => one.startsWith('algorithm=') || holds(one));
    if (key === undefined || key.startsWith('algorithm=')) return key?.split('_intra_')[1];
    tree = tree[key];
  }
  return undefined;
}

/** Nothing for a condition that is about something else. */
function holdsFor(condition: string, { ranks, hierarchy }: Communicator): boolean | undefined {
  if (condition === 'comm_size=any' || condition === 'comm_hierarchy=any') return true;
  if (condition === 'comm_size=pow2') return isPowerOfTwo(ranks);
  if (condition.startsWith('comm_hierarchy=')) return condition === `comm_hierarchy=${hierarchy}`;
  return isWithin(condition, { comm_size: ranks });
}

function isWithin(condition: string, amounts: Record<string, number>): boolean | undefined {
  const [, name = '', orEqual, limit] = /^(\w+)<(=?)(\d+)$/.exec(condition) ?? [];
  if (!Object.hasOwn(amounts, name)) return undefined;
  return orEqual ? amounts[name] <= Number(limit) : amounts[name] < Number(limit);
}
