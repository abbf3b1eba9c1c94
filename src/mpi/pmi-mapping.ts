import { sortHosts } from '../input/hostlist.js';

/** Clients keep a value in 1024 bytes, with its closing zero. */
const LONGEST_VALUE = 1023;

/** Slurm gives PMIx its mapping in one variable, which Linux limits to 128 KiB with its name. */
const LONGEST_VARIABLE = 128 * 1024 - 64;

/** The value of `PMI_process_mapping` that tells MPICH and MVAPICH which ranks share a node, or nothing if it is too long. */
export function pmiMapping(hosts: readonly string[]): string | undefined {
  // Any numbering of the nodes gives the same groups, and numbering them as they appear makes the longest runs.
  const value = packMapping(hosts, [...new Set(hosts)]);
  return value.length <= LONGEST_VALUE ? value : undefined;
}

export function fitsPmi2(hosts: readonly string[]): boolean {
  return slurmsMapping(hosts).length <= LONGEST_VALUE;
}

export function fitsPmix(hosts: readonly string[]): boolean {
  return slurmsMapping(hosts).length <= LONGEST_VARIABLE;
}

/** The mapping that Slurm itself writes. It numbers the nodes by name. */
function slurmsMapping(hosts: readonly string[]): string {
  return packMapping(hosts, sortHosts([...new Set(hosts)]));
}

/** Each triple is a first node, a number of nodes, and the consecutive ranks on each. */
function packMapping(hosts: readonly string[], nodes: readonly string[]): string {
  const numberOf = new Map(nodes.map((host, node) => [host, node]));
  const triples: { first: number; nodes: number; ranks: number }[] = [];
  for (let rank = 0, end = 0; rank < hosts.length; rank = end) {
    while (hosts[end] === hosts[rank]) end++;
    const node = numberOf.get(hosts[rank]) ?? 0;
    const last = triples.at(-1);
    if (last && last.ranks === end - rank && last.first + last.nodes === node) last.nodes++;
    else triples.push({ first: node, nodes: 1, ranks: end - rank });
  }
  return `(vector,${triples.map(({ first, nodes, ranks }) => `(${first},${nodes},${ranks})`).join(',')})`;
}

export function isInBlocks(hosts: readonly string[]): boolean {
  return hosts.filter((host, rank) => host !== hosts[rank - 1]).length === new Set(hosts).size;
}
