// Cray's MPI can number its ranks by a file, which lists them in the order in which they fill the nodes.
import { groupBy } from '../support/arrays.js';

/** The variables by which a user or a site chooses an order. The third of the family only prints it. */
export const CHOOSES_RANK_ORDER = /^MPICH_RANK_REORDER_(METHOD|FILE)$/;

/** Each compiler has its own build, named after it. That for programs of other MPICHs is known only by its folder. */
export function isCrayMpi({ name, path }: { name: string; path: string }): boolean {
  const isNamed = /^libmpi(ch)?_(cray|gnu|intel|nvidia|aocc|amd)(_\d+)?(_mp)?\.so/.test(name);
  return isNamed || (/^libmpi(ch)?\.so/.test(name) && /^\/opt\/cray\/.*mpich/.test(path));
}

/** `MPICH_RANK_ORDER`, with a line for each node. `rankOfProcess` has the ranks node by node, in the launcher's order. */
export function formatRankOrder(rankOfProcess: readonly number[], hostOfRank: readonly string[]): string {
  return [...groupBy(rankOfProcess, (rank) => hostOfRank[rank]).values()].map((ranks) => `${ranks.join()}\n`).join('');
}

export function rankOrderSettings(file: string): string[] {
  return ['MPICH_RANK_REORDER_METHOD=3', `MPICH_RANK_REORDER_FILE=${file}`];
}
