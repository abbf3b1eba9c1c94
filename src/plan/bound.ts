// The bound on the busiest link, weakened where a plan's traffic does not simply follow the routes between first adapters.
import { type Domains, domainsOf } from '../fabric/domains.js';
import { type Fabric, hostFinder, usualRate } from '../fabric/fabric.js';
import { boundAcross, boundOf, ROUNDING } from '../map/bound/bound.js';
import type { MappingProblem } from '../map/problem.js';
import type { Pattern } from '../pattern/pattern.js';
import { sumWorkerTraffic } from '../pattern/training/worker-traffic.js';
import { bucketsOf, largest, range, sum } from '../support/arrays.js';
import type { Routing } from './routing.js';
import type { TimeModel } from './time-model.js';

export interface BoundedJob {
  problem: MappingProblem & { phasing?: TimeModel };
  hosts: string[];
  /** Set if ranks may be given other adapters of this fabric than their node's first. */
  railsOf?: Fabric;
}

export function boundOfPlan({ problem, hosts, railsOf }: BoundedJob, { placement }: Routing): number {
  const { phasing, capacity } = problem;
  // What goes through leaders changes with the placement, so only the rest is sure to be sent.
  const job = phasing?.hasLeaders(placement) ? { ...problem, traffic: phasing.trafficWithoutLeaders() } : problem;
  const widths = railsOf && widthsOfRails(railsOf, hosts);
  if (widths === undefined) return boundOf(job);
  return boundAcross(job.traffic, capacity, { partOf: range(hosts.length), outward: widths, inward: widths });
}

/** All adapters of each node together, or nothing if no node has several. */
function widthsOfRails(fabric: Fabric, hosts: string[]): Float64Array | undefined {
  const find = hostFinder(fabric);
  const adapters = hosts.map((host) => find(host) ?? []);
  if (adapters.every(({ length }) => length < 2)) return undefined;
  const usual = usualRate(fabric) ?? 1;
  const rateOf = (link: number): number => (fabric.links[link].rate ?? usual) / usual;
  return Float64Array.from(adapters, (own) =>
    sum(own.map(({ uplink }) => Math.max(rateOf(uplink), rateOf(uplink ^ 1)))),
  );
}

/** Under NCCL only what leaves an NVLink domain is sure to load the fabric, and it may take any of the domain's adapters. */
export function boundUnderNccl(
  { problem, hosts }: BoundedJob,
  { network, nodeOfEnd }: Routing,
  { patterns, domains = [] }: { patterns: Pattern[]; domains?: Domains },
): number {
  const { ranks } = problem.traffic;
  const traffic = sumWorkerTraffic(
    patterns.map((pattern) => pattern.workers?.(ranks) ?? { rings: [], messages: pattern.generate(ranks) }),
  );
  const domainOf = domainsOf(domains, hosts);
  const numbers = new Map([...new Set(domainOf)].map((domain, index) => [domain, index]));
  if (traffic === undefined || numbers.size < 2) return 0;
  const partOf = domainOf.map((domain) => numbers.get(domain) ?? 0);
  const workers = problem.capacity.map((tasks) => tasks * (traffic.messages.ranks / ranks));
  const widths = new Float64Array(numbers.size);
  for (const [end, node] of nodeOfEnd.entries())
    widths[partOf[node]] += 1 / Math.min(network.slowness[end], network.slowness[network.nodeCount + end]);
  const { start, members } = bucketsOf(partOf, numbers.size);
  const room = largest(
    widths.map((_, part) => sum(members.subarray(start[part], start[part + 1]).map((node) => workers[node]))),
  );
  // A ring leaves each domain that it visits once, however its members are numbered.
  const ringBytes = traffic.rings.map(({ members: { length }, bytes }) =>
    length > room ? Math.ceil(length / room) * bytes : 0,
  );
  return Math.max(
    (sum(ringBytes) / sum(widths)) * (1 - ROUNDING),
    boundAcross(traffic.messages, workers, { partOf, outward: widths, inward: widths }),
  );
}
