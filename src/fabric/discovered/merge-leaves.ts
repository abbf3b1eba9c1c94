// Joins the leaves that several allocations found. Leaves that share a host are one leaf, unless they were seen apart.

import { groupBy, tally } from '../../support/arrays.js';
import { keyOf } from '../paths/paths.js';
import type { Discovery } from './discovery.js';

export interface Leaf {
  hosts: Set<string>;
  /** Its path, if a node has named it. */
  name?: string[];
  /** The discoveries that saw it. Two leaves that one of them saw are known to be apart. */
  seenBy: Set<Discovery | 'names'>;
  /** Of its uplink, as last found. */
  rate?: number;
}

/** `discoveries` are oldest first. A flat one is passed over: hosts between which nothing shows need not share a leaf. */
export function mergeLeaves(discoveries: readonly Discovery[]): Leaf[] {
  const leafOf = new Map<string, Leaf>();
  for (const discovery of discoveries) if (discovery.paths.shape !== 'flat') absorb(leafOf, leavesOf(discovery));
  return [...new Set(leafOf.values())];
}

export function areKnownApart(a: Leaf, b: Leaf): boolean {
  return [...a.seenBy].some((witness) => b.seenBy.has(witness));
}

function leavesOf(discovery: Discovery): Leaf[] {
  const { hosts, uplinks = [] } = discovery.paths;
  const isNamed = discovery.kind === 'named';
  const rateOf = new Map(uplinks.map(({ path, rate }) => [keyOf(path), rate]));
  return [...groupBy(hosts, ({ path }) => keyOf(path))].map(([key, members]) => ({
    hosts: new Set(members.map(({ host }) => host)),
    name: isNamed ? members[0].path : undefined,
    seenBy: new Set([isNamed ? 'names' : discovery]),
    rate: rateOf.get(key),
  }));
}

/** Hosts that were found again go where they were found last. The others of an old leaf follow most of those. */
function absorb(leafOf: Map<string, Leaf>, fresh: Leaf[]): void {
  const named = new Map([...new Set(leafOf.values())].flatMap((leaf) => (leaf.name ? [[keyOf(leaf.name), leaf]] : [])));
  const overlaps = fresh.map(({ hosts }) => tally([...hosts].flatMap((host) => leafOf.get(host) ?? [])));
  const foundAgain = new Map<Leaf, number>();
  for (const [old, shared] of overlaps.flatMap((overlap) => [...overlap]))
    foundAgain.set(old, (foundAgain.get(old) ?? 0) + shared);
  for (const { hosts } of fresh) for (const host of hosts) leafOf.get(host)?.hosts.delete(host);
  for (const [index, leaf] of fresh.entries()) {
    const namesake = leaf.name && named.get(keyOf(leaf.name));
    if (namesake) join(leaf, namesake);
    const followers = [...overlaps[index]].filter(([old, shared]) => 2 * shared > (foundAgain.get(old) ?? 0));
    // Of two that were seen apart only one can be this leaf, and with equal claims there is no telling which.
    const heirs = followers.filter(
      ([old, shared]) =>
        !areKnownApart(old, leaf) &&
        !followers.some(([rival, more]) => rival !== old && more >= shared && areKnownApart(old, rival)),
    );
    for (const [old] of heirs) join(leaf, old);
    for (const host of leaf.hosts) leafOf.set(host, leaf);
  }
}

function join(leaf: Leaf, old: Leaf): void {
  for (const host of old.hosts) leaf.hosts.add(host);
  for (const witness of old.seenBy) leaf.seenBy.add(witness);
  leaf.name ??= old.name;
  leaf.rate ??= old.rate;
}
