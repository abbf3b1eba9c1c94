// Chooses nodes so that a training job's tensor and expert groups each fit into one NVLink domain.
import { type Domains, domainsOf } from '../fabric/domains.js';
import { bundlesOf } from '../map/domains.js';
import { type Pattern, tightGroupsOf } from '../pattern/pattern.js';
import { groupBy, largest, sum, tally } from '../support/arrays.js';
import { InputError } from '../support/errors.js';

/** The number of nodes whose multiples each domain must give the job. It refuses a job that the domains can never hold. */
export function smallestSegment(domains: Domains, patterns: readonly Pattern[], capacity: Int32Array): number {
  const count = capacity.length;
  const sizes = bundlesOf(tightGroupsOf(patterns, sum(capacity)), capacity).map(({ length }) => length);
  const size = divisorsOf(count).find((next) => sizes.every((each) => next % each === 0)) ?? count;
  const room = roomFor(domains, size);
  if (size === 1 || room >= count) return size;
  const lack =
    room === 0
      ? `the largest has ${largest(domains.map(({ length }) => length))}`
      : `the domains then hold ${room} of the job's ${count} nodes`;
  throw new InputError(`tensor and expert groups need ${size} nodes of one NVLink domain each, but ${lack}`, {
    hint: 'Make tp or ep smaller, or put them first in the order.',
  });
}

/** The largest multiple of `size`, up to `most`, that divides the job and that the domains can hold. */
export function largestSegment(domains: Domains, count: number, size: number, most: number): number | undefined {
  return divisorsOf(count).findLast((next) => next % size === 0 && next <= most && roomFor(domains, next) >= count);
}

export function isInSegments(domains: Domains, hosts: readonly string[], size: number): boolean {
  return [...tally(domainsOf(domains, hosts)).values()].every((count) => count % size === 0);
}

/** `count` of the free hosts, a multiple of `size` from each domain, from the fullest domains first. */
export function takeSegments(
  domains: Domains,
  free: readonly string[],
  { count, size, required = [] }: { count: number; size: number; required?: readonly string[] },
): string[] | undefined {
  const named = new Set(required);
  const hosts = free.toSorted((a, b) => Number(named.has(b)) - Number(named.has(a)));
  const domainOf = domainsOf(domains, hosts);
  const lists = [...groupBy(hosts.keys(), (index) => domainOf[index]).values()]
    .map((list) => list.slice(0, list.length - (list.length % size)).map((index) => hosts[index]))
    .sort((a, b) => b.length - a.length);
  const needed = lists.map((list) => size * Math.ceil(list.filter((host) => named.has(host)).length / size));
  const chosen = [
    ...lists.flatMap((list, domain) => list.slice(0, needed[domain])),
    ...lists.flatMap((list, domain) => list.slice(needed[domain])),
  ].slice(0, count);
  return chosen.length === count && required.every((host) => chosen.includes(host)) ? chosen : undefined;
}

function roomFor(domains: Domains, size: number): number {
  return sum(domains.map(({ length }) => length - (length % size)));
}

function divisorsOf(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1).filter((next) => count % next === 0);
}
