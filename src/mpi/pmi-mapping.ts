/** Clients keep a value in 1024 bytes, with its closing zero. */
const LONGEST_VALUE = 1023;

/**
 * The value of `PMI_process_mapping` that tells MPICH and MVAPICH which ranks share a node, or nothing if it is too
 * long to send. Each triple is a first node, a number of nodes, and the consecutive ranks on each.
 */
export function pmiMapping(hosts: readonly string[]): string | undefined {
  // Any numbering of the nodes gives the same groups, and numbering them as they appear makes the longest runs.
  const numberOf = new Map<string, number>();
  const triples: { first: number; nodes: number; ranks: number }[] = [];
  for (let rank = 0, end = 0; rank < hosts.length; rank = end) {
    while (hosts[end] === hosts[rank]) end++;
    const node = numberOf.get(hosts[rank]) ?? numberOf.size;
    numberOf.set(hosts[rank], node);
    const last = triples.at(-1);
    if (last && last.ranks === end - rank && last.first + last.nodes === node) last.nodes++;
    else triples.push({ first: node, nodes: 1, ranks: end - rank });
  }
  const value = `(vector,${triples.map(({ first, nodes, ranks }) => `(${first},${nodes},${ranks})`).join(',')})`;
  return value.length <= LONGEST_VALUE ? value : undefined;
}

export function isInBlocks(hosts: readonly string[]): boolean {
  return hosts.filter((host, rank) => host !== hosts[rank - 1]).length === new Set(hosts).size;
}
