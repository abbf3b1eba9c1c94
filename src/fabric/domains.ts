import { groupBy } from '../support/arrays.js';
import type { Fabric } from './fabric.js';

/** What the settings can say is an NVLink domain. */
export const NVLINK_DOMAINS = ['blocks', 'none'] as const;

/** The hosts of each NVLink domain. */
export type Domains = readonly (readonly string[])[];

/** The hosts of each base block of topology/block. */
export function hostsByBlock({ blocks, hosts }: Fabric): Domains | undefined {
  return blocks && [...groupBy(hosts.keys(), (host) => hosts.get(host)?.[0].switch).values()];
}

/** A number for each host's domain. A host that none lists is a domain of its own. */
export function domainsOf(domains: Domains, hosts: readonly string[]): Int32Array {
  const shorten = (host: string): string => host.split('.')[0];
  const known = new Map(domains.flatMap((members, domain) => members.map((host) => [shorten(host), domain] as const)));
  return Int32Array.from(hosts, (host, node) => known.get(shorten(host)) ?? domains.length + node);
}
