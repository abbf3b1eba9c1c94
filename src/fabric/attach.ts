import { describeHosts } from '../input/hostlist.js';
import { type Adapter, CoverageError, type Fabric, hostFinder } from './fabric.js';
import { islandOfSwitch } from './islands.js';

/** The adapter by which each host talks to the others: its first by name, in a part of the fabric that all reach. */
export function attachHosts(fabric: Fabric, hosts: readonly string[]): Adapter[] {
  return chooseAdapters(fabric, adaptersOf(fabric, hosts));
}

/** All adapters of each host. It refuses hosts that the fabric lacks, and two names for one host. */
export function adaptersOf(fabric: Fabric, hosts: readonly string[]): Adapter[][] {
  const found = hosts.map(hostFinder(fabric));
  const missing = hosts.filter((_, index) => found[index] === undefined);
  if (missing.length > 0) {
    const hint = 'List the hosts that it knows with `splace fabric show`.';
    throw new CoverageError(`the topology does not have ${describeHosts(missing)}`, { file: fabric.origin, hint });
  }
  const nameOf = new Map(found.map((adapters, index) => [adapters, hosts[index]]));
  const twin = hosts.findIndex((host, index) => nameOf.get(found[index]) !== host);
  if (twin >= 0) {
    const cause = `${hosts[twin]} and ${nameOf.get(found[twin])} are the same host of the topology`;
    throw new CoverageError(cause, { file: fabric.origin, hint: 'Spell each host in one way.' });
  }
  return found.map((adapters) => adapters ?? []);
}

/** Picks one of each list of adapters so that all picked can reach one another. */
export function chooseAdapters(fabric: Fabric, candidates: readonly Adapter[][]): Adapter[] {
  const island = islandOfSwitch(fabric);
  const beside = (first: Adapter): (Adapter | undefined)[] =>
    candidates.map((adapters) => adapters.find((adapter) => island[adapter.switch] === island[first.switch]));
  for (const first of candidates[0]) {
    const chosen = beside(first);
    if (chosen.every((adapter) => adapter !== undefined)) return chosen;
  }
  const [near] = candidates[0];
  const [far] = candidates[beside(near).indexOf(undefined)];
  throw new CoverageError(
    `${near.host ?? near.description} and ${far.host ?? far.description} are on fabrics that no switch joins`,
    { file: fabric.origin, hint: 'Choose hosts from one fabric; `splace fabric show` lists them.' },
  );
}
